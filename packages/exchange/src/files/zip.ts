import { Reader, ZipReader, ZipWriter, type FileEntry } from '@zip.js/zip.js'
import { LIMITS } from '../base/limits'
import { pause } from '../base/pause'
import { Refusal, message } from '../base/remarks'
import type { RangeReader, SourceFile } from './source-file'

/** The page's policy allows no worker made of text, and the browser's own streams are as quick. */
const IN_THIS_THREAD = { useWebWorkers: false }
const FIRST_ZIP_DATE = Date.UTC(1980, 0, 2)
/** Each note is read three times, and opening an entry costs more than a small one is worth in memory. */
const CACHED = { bytesOfOne: 64_000, bytes: 50_000_000 }

export interface ArchiveEntry extends SourceFile {
  /** Why it cannot be read. */
  obstacle?: 'unsafe-path' | 'locked'
}

class RangeSource extends Reader<unknown> {
  constructor(
    size: number,
    private readonly read: RangeReader,
  ) {
    super(undefined)
    this.size = size
  }

  override readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return this.read(start, Math.min(start + length, this.size))
  }
}

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && [3, 5, 7].includes(head[2] ?? 0)
}

export function tooManyFiles(): Refusal {
  return new Refusal(message('There are more than 500,000 files. Import them in parts.'))
}

async function* inflate(entry: FileEntry): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>()
  const reader = readable.getReader()
  const written = entry.getData(writable, { ...IN_THIS_THREAD, checkSignature: true })
  // A failure before the first byte leaves the stream open.
  written.catch((error: unknown) => writable.abort(error).catch(() => undefined))
  let size = 0
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      size += next.value.length
      if (size > entry.uncompressedSize) throw new Error('It unpacks to more than the archive says.')
      yield next.value
    }
    await written
  } finally {
    await reader.cancel().catch(() => undefined)
  }
}

function streamOf(entry: FileEntry, cache: { room: number }): SourceFile['stream'] {
  if (entry.uncompressedSize > Math.min(CACHED.bytesOfOne, cache.room)) return () => inflate(entry)
  cache.room -= entry.uncompressedSize
  let kept: Uint8Array[] | undefined
  return async function* stream() {
    if (kept === undefined) {
      const pieces: Uint8Array[] = []
      for await (const piece of inflate(entry)) pieces.push(piece.slice())
      kept = pieces
    }
    yield* kept
  }
}

export async function listZip(size: number, read: RangeReader): Promise<ArchiveEntry[]> {
  // Paths are judged by the caller, so that one bad name does not cost the rest.
  const zip = new ZipReader(new RangeSource(size, read), { ...IN_THIS_THREAD, strictness: 'tolerant' })
  const cache = { room: CACHED.bytes }
  const entries: ArchiveEntry[] = []
  for await (const entry of zip.getEntriesGenerator()) {
    if (entry.directory) continue
    if (entries.length >= LIMITS.files) throw tooManyFiles()
    const locked = entry.encrypted ? 'locked' : undefined
    const time = entry.lastModDate.getTime()
    entries.push({
      path: entry.filename,
      size: entry.uncompressedSize,
      createdAt: entry.creationDate?.getTime(),
      modifiedAt: time > FIRST_ZIP_DATE ? time : undefined,
      obstacle: entry.symlink ? 'unsafe-path' : locked,
      stream: streamOf(entry, cache),
    })
    await pause()
  }
  return entries
}

function toReadable(bytes: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const pieces = bytes[Symbol.asyncIterator]()
  return new ReadableStream({
    async pull(controller) {
      const next = await pieces.next()
      if (next.done) controller.close()
      else controller.enqueue(next.value)
    },
  })
}

/** A browser may keep a large blob on disk. */
export async function writeZip(
  files: AsyncIterable<SourceFile> | Iterable<SourceFile>,
  compressed = /\.(md|json|txt)$/,
): Promise<Blob> {
  const parts: Blob[] = []
  const sink = new WritableStream<Uint8Array>({ write: (piece) => void parts.push(new Blob([piece as BlobPart])) })
  const zip = new ZipWriter(sink, IN_THIS_THREAD)
  for await (const file of files) {
    const lastModDate = new Date(Math.min(Math.max(file.modifiedAt ?? Infinity, FIRST_ZIP_DATE), Date.now()))
    const level = compressed.test(file.path) ? 6 : 0
    await zip.add(file.path, { readable: toReadable(file.stream()), size: file.size } as Reader<unknown>, {
      lastModDate,
      level,
    })
    await pause()
  }
  await zip.close()
  return new Blob(parts, { type: 'application/zip' })
}
