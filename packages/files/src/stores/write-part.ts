import { open, type FileHandle } from 'node:fs/promises'
import { dirname } from 'node:path'
import { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { flushFolder } from '@notewarden/platform'

const BUFFER_BYTES = 512 * 1024
const EARLY_FLUSH_BYTES = 1024 * 1024

/** Work that goes on beside the caller. Its failure is kept for whoever waits for it. */
function beside(work: Promise<void>): Promise<void> {
  work.catch(() => undefined)
  return work
}

/** Has the disk work while the rest still arrives, so that the last flush has little left to do. */
class FlushingWriter extends Writable {
  private unflushedBytes = 0
  private isFlushing = false
  private flushed: Promise<void> = Promise.resolve()

  constructor(private readonly file: FileHandle) {
    super({ highWaterMark: BUFFER_BYTES })
  }

  override _writev(pieces: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this.append(pieces.map(({ chunk }) => chunk)).then(() => done(), done)
  }

  /** Linux reports a failed write to one flush only, so each must be heard. */
  override _final(done: (error?: Error) => void): void {
    Promise.all([this.flushed, this.file.sync()]).then(() => done(), done)
  }

  private async append(pieces: Buffer[]): Promise<void> {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
    const { bytesWritten } = await this.file.writev(pieces)
    // A write that is cut short names no cause, and the next one does.
    if (bytesWritten < length) await this.file.writeFile(Buffer.concat(pieces).subarray(bytesWritten))
    this.unflushedBytes += length
    if (this.unflushedBytes < EARLY_FLUSH_BYTES || this.isFlushing) return
    await this.flushed
    this.unflushedBytes = 0
    this.isFlushing = true
    this.flushed = beside(this.file.datasync().finally(() => (this.isFlushing = false)))
  }
}

/** Creates the file. Resolves once its name and its bytes would survive a power cut. */
export async function writePart(path: string, bytes: AsyncIterable<Buffer>, signal?: AbortSignal): Promise<void> {
  const file = await open(path, 'wx')
  const named = beside(flushFolder(dirname(path)))
  try {
    await pipeline(bytes, new FlushingWriter(file), { signal })
    await named
  } finally {
    // This waits for the writes and flushes that are under way.
    await file.close()
  }
}
