import type { Reader } from '@notewarden/platform'
import { holdingOf } from './catalogue/file-store'

/** What other services may know of the files' tables. */
export interface FilesReader {
  bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number>
  bytesBeingUploaded(reader: Reader, spaceUuids: readonly string[]): Promise<number>
  /** Open uploads included. */
  bytesBySpace(reader: Reader, spaceUuids: readonly string[]): Promise<{ space: string; bytes: number }[]>
  bytesInTotal(reader: Reader): Promise<number>
}

function bySpace(table: string): string {
  return `SELECT space_uuid AS space, SUM(size) AS bytes FROM ${table} WHERE space_uuid IN (?) GROUP BY space_uuid`
}

export function createFilesReader(): FilesReader {
  return {
    bytesIn: async (reader, spaceUuids) => (await holdingOf(reader, 'files', spaceUuids)).bytes,
    bytesBeingUploaded: async (reader, spaceUuids) => (await holdingOf(reader, 'uploads', spaceUuids)).bytes,
    bytesBySpace: (reader, spaceUuids) =>
      reader.all(
        `SELECT space, SUM(bytes) AS bytes FROM (${bySpace('files')} UNION ALL ${bySpace('uploads')}) held GROUP BY space`,
        [spaceUuids, spaceUuids],
      ),
    bytesInTotal: async (reader) =>
      (await reader.get<{ bytes: number | null }>('SELECT SUM(size) AS bytes FROM files'))?.bytes ?? 0,
  }
}
