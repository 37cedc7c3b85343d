// A package's files are rows, so that every copy of the files service has them, and every kind of backup carries them.
import { randomUUID } from 'node:crypto'
import { HOUR, nowMicros, type Database, type Entity, type Reader, type Transaction } from '@notewarden/platform'

/** What a slow reader holds in memory. */
const PIECE_BYTES = 96 * 1024
const PER_TRANSACTION = { pieces: 100, characters: 1_000_000 }
const PIECES_PER_DELETION = 20

/** The path under which the whole package is kept as a zip. No file can have it. */
export const WHOLE_ZIP = '/'

export interface PieceRow {
  package_uuid: string
  path: string
  number: number
  is_last: number
  /** Base64. A file's pieces together are its gzip. */
  content: string
}

export const pieceEntity: Entity<PieceRow> = {
  table: 'extension_pieces',
  primaryKey: ['package_uuid', 'path', 'number'],
  columns: { package_uuid: 'uuid', path: 'name', number: 'integer', is_last: 'integer', content: 'text' },
}

/** One that is still being written, or has been replaced. After a crash, the sweep finds it here. */
export const unusedPackageEntity: Entity<{ uuid: string; since: number }> = {
  table: 'unused_packages',
  primaryKey: ['uuid'],
  columns: { uuid: 'uuid', since: 'integer' },
}

export function markUnused(transaction: Transaction, uuid: string): Promise<void> {
  return transaction.insert(unusedPackageEntity, [{ uuid, since: nowMicros() }])
}

export class PackageWriter {
  readonly uuid = randomUUID()
  private waiting: PieceRow[] = []
  private characters = 0

  private constructor(private readonly database: Database) {}

  static async begin(database: Database): Promise<PackageWriter> {
    const writer = new PackageWriter(database)
    await database.transaction((transaction) => markUnused(transaction, writer.uuid))
    return writer
  }

  async add(path: string, gzipped: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
    let rest: Buffer = Buffer.alloc(0)
    let number = 0
    for await (const bytes of gzipped) {
      rest = rest.length === 0 ? bytes : Buffer.concat([rest, bytes])
      for (; rest.length > PIECE_BYTES; rest = rest.subarray(PIECE_BYTES)) {
        await this.addPiece({ path, number, is_last: 0 }, rest.subarray(0, PIECE_BYTES))
        number += 1
      }
    }
    await this.addPiece({ path, number, is_last: 1 }, rest)
  }

  async flush(): Promise<void> {
    const rows = this.waiting
    this.waiting = []
    this.characters = 0
    await this.database.transaction((transaction) => transaction.insert(pieceEntity, rows))
  }

  private async addPiece(place: Pick<PieceRow, 'path' | 'number' | 'is_last'>, bytes: Buffer): Promise<void> {
    const content = bytes.toString('base64')
    this.waiting.push({ ...place, package_uuid: this.uuid, content })
    this.characters += content.length
    if (this.waiting.length >= PER_TRANSACTION.pieces || this.characters >= PER_TRANSACTION.characters) {
      await this.flush()
    }
  }
}

export function findPiece(
  reader: Reader,
  packageUuid: string,
  path: string,
  number = 0,
): Promise<PieceRow | undefined> {
  const statement = 'SELECT * FROM extension_pieces WHERE package_uuid = ? AND path = ? AND number = ?'
  return reader.get(statement, [packageUuid, path, number])
}

export async function* gzippedFrom(reader: Reader, first: PieceRow): AsyncGenerator<Buffer> {
  let piece: PieceRow | undefined = first
  while (piece !== undefined) {
    yield Buffer.from(piece.content, 'base64')
    if (piece.is_last) return
    piece = await findPiece(reader, first.package_uuid, first.path, piece.number + 1)
  }
  throw new Error('The extension was replaced while it was being read.')
}

/** In steps, so that others can write in between. It leaves a package alone that has come into use. */
export async function deleteIfUnused(database: Database, uuid: string): Promise<void> {
  if ((await database.get('SELECT uuid FROM unused_packages WHERE uuid = ?', [uuid])) === undefined) return
  for (;;) {
    const some = 'SELECT path, number FROM extension_pieces WHERE package_uuid = ? LIMIT ?'
    const pieces = await database.all<PieceRow>(some, [uuid, PIECES_PER_DELETION])
    if (pieces.length === 0) break
    await database.transaction(async (transaction) => {
      const statement = 'DELETE FROM extension_pieces WHERE package_uuid = ? AND path = ? AND number = ?'
      for (const { path, number } of pieces) await transaction.run(statement, [uuid, path, number])
    })
  }
  await database.transaction((transaction) => transaction.run('DELETE FROM unused_packages WHERE uuid = ?', [uuid]))
}

export async function sweepUnusedPackages(database: Database): Promise<void> {
  const statement = 'SELECT uuid FROM unused_packages WHERE since < ?'
  for (const { uuid } of await database.all<{ uuid: string }>(statement, [nowMicros() - HOUR])) {
    await deleteIfUnused(database, uuid)
  }
}
