// Apart, so that the admin page loads the zip library only for a folder.
import { fileOfBlob, zipPackage } from '@notewarden/exchange'

export function zipFolder(files: readonly { file: File; path: string }[]): Promise<Blob> {
  return zipPackage(files.map(({ file, path }) => fileOfBlob(path, file)))
}
