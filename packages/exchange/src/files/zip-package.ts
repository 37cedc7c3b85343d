import { excessInPackage } from '@notewarden/protocol'
import type { SourceFile } from './source-file'
import { writeZip } from './zip'

/** A folder with an editor or a theme, as the server takes it. It stops at the first file that is past a limit. */
export async function zipPackage(found: Iterable<SourceFile>): Promise<Blob> {
  const files: SourceFile[] = []
  let bytes = 0
  for (const file of found) {
    bytes += file.size
    const excess = excessInPackage({ size: file.size, files: files.push(file), bytes })
    if (excess !== undefined) throw new Error(`${JSON.stringify(file.path)} ${excess}.`)
  }
  return writeZip(files, /./)
}
