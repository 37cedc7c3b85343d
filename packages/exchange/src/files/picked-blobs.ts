// An import reads each note three times, and in a browser every read is a call to another process.
import { LIMITS } from '../base/limits'
import { pause } from '../base/pause'
import { fileOfBlob, fileOfRanges, type SourceFile } from './source-file'

const FILES_READ_AHEAD = 32

export interface PickedFile {
  path: string
  file: File
}

interface SmallFile {
  file: File
  bytes?: Promise<ArrayBuffer>
}

function startReading(small: SmallFile): Promise<ArrayBuffer> {
  if (small.bytes === undefined) {
    small.bytes = small.file.arrayBuffer()
    // Whoever needs it later tries again, and gets the error.
    small.bytes.catch(() => (small.bytes = undefined))
  }
  return small.bytes
}

/** Small files are read once, together with those that follow them, and kept as far as the limit allows. */
export async function filesOfPicked(picked: readonly PickedFile[]): Promise<SourceFile[]> {
  const kept: SmallFile[] = []
  const files: SourceFile[] = []
  let room = LIMITS.keptFiles.bytes
  // The order in which a bundle is read.
  for (const { path, file } of [...picked].sort((a, b) => (a.path < b.path ? -1 : 1))) {
    // The page waits for the disk when it first asks for a size.
    await pause()
    const { size, lastModified: modifiedAt } = file
    if (size > Math.min(room, LIMITS.keptFiles.bytesEach)) {
      files.push(fileOfBlob(path, file, modifiedAt))
      continue
    }
    room -= size
    const small: SmallFile = { file }
    const next = kept.push(small)
    files.push(
      fileOfRanges({ path, size, modifiedAt }, async (start, end) => {
        const bytes = startReading(small)
        for (const following of kept.slice(next, next + FILES_READ_AHEAD)) void startReading(following)
        return new Uint8Array((await bytes).slice(start, end))
      }),
    )
  }
  return files
}
