import { createHash } from 'node:crypto'
import { pipeline } from 'node:stream/promises'
import { pack } from 'tar-stream'
import { TRAILER_PREFIX } from './format'

export interface ArchiveWriter {
  readonly checksums: Record<string, string>
  add(name: string, size: number, bytes: AsyncIterable<Buffer> | Buffer[]): Promise<void>
  addText(name: string, text: string): Promise<void>
}

/** The bytes of a backup, made as they are read. */
export async function* writeArchive(fill: (writer: ArchiveWriter) => Promise<void>): AsyncGenerator<Buffer> {
  const tar = pack()
  const writer: ArchiveWriter = {
    checksums: {},
    async add(name, size, bytes) {
      const digest = createHash('sha256')
      async function* digested(): AsyncGenerator<Buffer> {
        for await (const piece of bytes) {
          digest.update(piece)
          yield piece
        }
      }
      await pipeline(digested, tar.entry({ name, size, mode: 0o600 }))
      writer.checksums[name] = digest.digest('hex')
    },
    addText(name, text) {
      const bytes = Buffer.from(text)
      return writer.add(name, bytes.length, [bytes])
    },
  }
  const filling = fill(writer).then(
    () => tar.finalize(),
    (error: Error) => tar.destroy(error),
  )

  const digest = createHash('sha256')
  try {
    for await (const piece of tar as AsyncIterable<Buffer>) {
      digest.update(piece)
      yield piece
    }
  } finally {
    await filling
  }
  yield Buffer.from(TRAILER_PREFIX + digest.digest('hex'))
}
