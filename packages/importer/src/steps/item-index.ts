import { openSqliteFile, type SqliteHandle, type SqliteStatement } from '@notewarden/platform/sqlite'

export interface IndexedItem {
  uuid: string
  user_uuid: string
  content_type: string
}

/** Which items were imported, and which revisions are theirs. On disk, so that memory does not grow with the source. */
export class ItemIndex {
  private readonly handle: SqliteHandle
  private readonly statements: Record<
    'add' | 'addRevision' | 'find' | 'link' | 'linked',
    SqliteStatement<string[], IndexedItem>
  >

  constructor(path: string) {
    this.handle = openSqliteFile(path).exec(`
      PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;
      DROP TABLE IF EXISTS items; DROP TABLE IF EXISTS links; DROP TABLE IF EXISTS revisions;
      CREATE TABLE revisions (uuid PRIMARY KEY) WITHOUT ROWID;
      CREATE TABLE items (folded, uuid, user_uuid, content_type, PRIMARY KEY (folded, uuid)) WITHOUT ROWID;
      CREATE TABLE links (revision, uuid, PRIMARY KEY (revision, uuid)) WITHOUT ROWID`)
    this.statements = {
      add: this.handle.prepare('INSERT OR IGNORE INTO items VALUES (?, ?, ?, ?)'),
      addRevision: this.handle.prepare('INSERT OR IGNORE INTO revisions VALUES (?)'),
      find: this.handle.prepare('SELECT * FROM items WHERE folded = ? ORDER BY uuid = ? DESC'),
      link: this.handle.prepare('INSERT OR IGNORE INTO links VALUES (?, ?)'),
      linked: this.handle.prepare('SELECT uuid FROM links WHERE revision = ?'),
    }
  }

  /** False if it is there already. */
  add({ uuid, user_uuid, content_type }: IndexedItem): boolean {
    return this.statements.add.run(uuid.toLowerCase(), uuid, user_uuid, content_type).changes === 1
  }

  /** False if it has been met before. */
  addRevision(uuid: string): boolean {
    return this.statements.addRevision.run(uuid).changes === 1
  }

  /** By its exact spelling, or else by any. */
  find(uuid: string | null): IndexedItem | undefined {
    return uuid === null ? undefined : this.statements.find.get(uuid.toLowerCase(), uuid)
  }

  link(revisionUuid: string, itemUuid: string): void {
    this.statements.link.run(revisionUuid.toLowerCase(), itemUuid)
  }

  linkedTo(revisionUuid: string): string[] {
    return this.statements.linked.all(revisionUuid.toLowerCase()).map(({ uuid }) => uuid)
  }

  close(): void {
    this.handle.exec('COMMIT').close()
  }
}
