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

export function listParts(reader: Reader, fileUuid: string): Promise<PartRow[]> {
  return reader.all('SELECT * FROM file_parts WHERE file_uuid = ? ORDER BY number', [fileUuid])
}

export async function recordChecksum(transaction: Transaction, part: PartRow, sha256: string): Promise<void> {
  const statement = 'UPDATE file_parts SET sha256 = ? WHERE file_uuid = ? AND number = ? AND uuid = ?'
  await transaction.run(statement, [sha256, part.file_uuid, part.number, part.uuid])
}

export async function bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number> {
  const row = await reader.get<{ bytes: number | null }>(
    'SELECT SUM(size) AS bytes FROM files WHERE space_uuid IN (?)',
    [spaceUuids],
  )
  return row?.bytes ?? 0
}
