import type { Reader } from '@notewarden/platform'
import { bytesIn } from './catalogue/file-store'

/** What other services may know of the files' tables. */
export interface FilesReader {
  bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number>
  bytesBySpace(reader: Reader, spaceUuids: readonly string[]): Promise<{ space: string; bytes: number }[]>
  bytesInTotal(reader: Reader): Promise<number>
}

export function createFilesReader(): FilesReader {
  return {
    bytesIn,
    bytesBySpace: (reader, spaceUuids) =>
      reader.all(
        'SELECT space_uuid AS space, SUM(size) AS bytes FROM files WHERE space_uuid IN (?) GROUP BY space_uuid',
        [spaceUuids],
      ),
    bytesInTotal: async (reader) =>
      (await reader.get<{ bytes: number | null }>('SELECT SUM(size) AS bytes FROM files'))?.bytes ?? 0,
  }
}
