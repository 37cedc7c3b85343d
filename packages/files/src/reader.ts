import type { Reader } from '@notewarden/platform'
import { bytesIn } from './catalogue/file-store'

/** What other services may know of the files' tables. */
export interface FilesReader {
  bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number>
}

export function createFilesReader(): FilesReader {
  return { bytesIn }
}
