import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { OperatorError, errorMessage } from '@notewarden/platform'
import { extract } from 'tar-stream'
import type { Progress } from '@notewarden/platform/operator'
import { Damaged, HEADER_ENTRY, TRAILER_BYTES, TRAILER_PREFIX } from './format'
import { SEALED_HEAD_BYTES, SEALED_MAGIC, unseal } from './sealing'

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b])
const READ_BYTES = 256 * 1024
/** A piece of a table holds one note at least, and JSON can make 15 MiB six times as long. */
const MAX_JSON_BYTES = 128 * 1024 * 1024

export interface BackupFile {
  path: string
  size: number
  head: Buffer
  passphrase?: string
}

export interface Entry {
  name: string
  bytes: AsyncIterable<Buffer>
  whole(): Promise<Buffer>
  json(): Promise<unknown>
  skip(): Promise<void>
}

export async function openBackupFile(path: string, askPassphrase: () => Promise<string>): Promise<BackupFile> {
  // A backup is read twice.
  if ((await stat(path).catch(() => undefined))?.isFIFO()) {
    throw new OperatorError(`${path} is a pipe. Send the backup to standard input, with "restore -".`)
  }
  const head = await buffer(createReadStream(path, { end: SEALED_HEAD_BYTES - 1 })).catch((error: unknown) => {
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}). Name a backup file.`)
  })
  const file = { path, head, size: (await stat(path)).size }
  if (head.indexOf(SEALED_MAGIC) === 0) return { ...file, passphrase: await askPassphrase() }
  if (head.indexOf(`${HEADER_ENTRY}\0`) === 0) return file
  if (head.indexOf(GZIP_MAGIC) === 0) throw new OperatorError(`${path} is compressed. Unpack it with gunzip first.`)
  throw new OperatorError(
    `${path} is not a backup that this release can read: it is damaged, newer, or something else.`,
  )
}

async function* plainBytes({ path, head, passphrase }: BackupFile, progress: Progress): AsyncGenerator<Uint8Array> {
  async function* stored(start: number): AsyncGenerator<Buffer> {
    progress.advance(start)
    for await (const piece of createReadStream(path, { start, highWaterMark: READ_BYTES }) as AsyncIterable<Buffer>) {
      progress.advance(piece.length)
      yield piece
    }
  }
  yield* passphrase === undefined ? stored(0) : unseal(head, stored(head.length), passphrase)
}

async function* withoutTrailer(
  source: AsyncIterable<Uint8Array>,
  onEnd: (isIntact: boolean) => void,
): AsyncGenerator<Buffer> {
  const digest = createHash('sha256')
  let held: Buffer = Buffer.alloc(0)
  for await (const piece of source) {
    const joined = Buffer.concat([held, piece])
    const body = joined.subarray(0, Math.max(joined.length - TRAILER_BYTES, 0))
    held = joined.subarray(body.length)
    digest.update(body)
    if (body.length > 0) yield body
  }
  onEnd(held.toString('latin1') === TRAILER_PREFIX + digest.digest('hex'))
}

async function readWhole(bytes: AsyncIterable<Buffer>, size: number): Promise<Buffer> {
  if (size > MAX_JSON_BYTES) throw new Damaged('an entry is too large')
  const pieces: Buffer[] = []
  for await (const piece of bytes) pieces.push(piece)
  return Buffer.concat(pieces)
}

/** `visit` must read each entry to its end. Resolves to whether every byte of the file is as it was written. */
export async function readArchive(
  file: BackupFile,
  progress: Progress,
  visit: (entry: Entry) => Promise<void>,
): Promise<boolean> {
  const tar = extract()
  let isIntact = false
  const feeding = pipeline(
    withoutTrailer(plainBytes(file, progress), (matches) => (isIntact = matches)),
    tar,
  )
  // Awaited below, unless the visit fails first.
  feeding.catch(() => undefined)
  for await (const stream of tar) {
    const { name, size = 0, type } = stream.header
    if (type !== 'file') throw new Damaged('an entry is no file')
    const bytes = stream as AsyncIterable<Buffer>
    const whole = (): Promise<Buffer> => readWhole(bytes, size)
    const json = async (): Promise<unknown> => JSON.parse((await whole()).toString()) as unknown
    const skip = async (): Promise<void> => {
      for await (const piece of bytes) void piece
    }
    await visit({ name, bytes, whole, json, skip })
  }
  await feeding
  return isIntact
}
