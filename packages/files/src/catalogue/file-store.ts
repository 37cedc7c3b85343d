import type { Entity, Reader, Transaction } from '@notewarden/platform'

/** How the apps name a file. A space is an account or a shared vault. */
export interface FileName {
  space_uuid: string
  remote_identifier: string
}

/** A file exists from the commit of this row, and not before. */
export interface FileRow extends FileName {
  /** Names its folder in the store, so that moving or replacing a file touches no stored byte. */
  uuid: string
  size: number
  /** The valet token that finished it. */
  token_uuid: string
  created_at: number
  /** A file that was imported, or is older than this column, counts as one. */
  chunks?: number | null
}

/** One chunk as it was uploaded. Its bytes never change: a chunk that is sent again gets a new uuid. */
export interface PartRow {
  file_uuid: string
  number: number
  uuid: string
  size: number
  /** In hexadecimal. An imported part, or one of the first release, gets it when it is first checked. */
  sha256?: string | null
}

export const fileEntity: Entity<FileRow> = {
  table: 'files',
  primaryKey: ['space_uuid', 'remote_identifier'],
  columns: {
    space_uuid: 'uuid',
    remote_identifier: 'uuid',
    uuid: 'uuid',
    size: 'integer',
    token_uuid: 'uuid',
    created_at: 'integer',
    chunks: 'integer?',
  },
}

export const partEntity: Entity<PartRow> = {
  table: 'file_parts',
  primaryKey: ['file_uuid', 'number'],
  columns: { file_uuid: 'uuid', number: 'integer', uuid: 'uuid', size: 'integer', sha256: 'name?' },
}

export function partKey({ file_uuid, uuid }: Pick<PartRow, 'file_uuid' | 'uuid'>): string {
  return `${file_uuid}/${uuid}`
}

export function findFile(reader: Reader, name: FileName): Promise<FileRow | undefined> {
  return reader.get('SELECT * FROM files WHERE space_uuid = ? AND remote_identifier = ?', [
    name.space_uuid,
    name.remote_identifier,
  ])
}

export function findPart(reader: Reader, fileUuid: string, number: number): Promise<PartRow | undefined> {
  return reader.get('SELECT * FROM file_parts WHERE file_uuid = ? AND number = ?', [fileUuid, number])
}

const PARTS_PER_STEP = 200

/** In their order, a few at a time: a file can have 100,000. */
export async function* partsOf(reader: Reader, fileUuid: string): AsyncGenerator<PartRow> {
  const statement = 'SELECT * FROM file_parts WHERE file_uuid = ? AND number > ? ORDER BY number LIMIT ?'
  for (let after: number | undefined = 0; after !== undefined;) {
    const parts: PartRow[] = await reader.all(statement, [fileUuid, after, PARTS_PER_STEP])
    yield* parts
    after = parts[PARTS_PER_STEP - 1]?.number
  }
}

export async function recordChecksum(transaction: Transaction, part: PartRow, sha256: string): Promise<void> {
  const statement = 'UPDATE file_parts SET sha256 = ? WHERE file_uuid = ? AND number = ? AND uuid = ?'
  await transaction.run(statement, [sha256, part.file_uuid, part.number, part.uuid])
}

export interface Holding {
  files: number
  chunks: number
  bytes: number
}

/** The finished files of these spaces, or their open uploads. */
export async function holdingOf(
  reader: Reader,
  table: 'files' | 'uploads',
  spaceUuids: readonly string[],
): Promise<Holding> {
  const row = await reader.get<Holding>(
    `SELECT COUNT(*) AS files, COALESCE(SUM(COALESCE(chunks, 1)), 0) AS chunks, COALESCE(SUM(size), 0) AS bytes
     FROM ${table} WHERE space_uuid IN (?)`,
    [spaceUuids],
  )
  return row ?? { files: 0, chunks: 0, bytes: 0 }
}
