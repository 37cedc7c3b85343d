import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { errorCode } from '@notewarden/platform'
import { DUMP_AGAIN, Refusal, cutShort } from './refusal'

const HEAD_BYTES = 4096

export interface Opened {
  /** The first bytes, which `chunks` still includes. */
  head: Buffer
  chunks: AsyncIterable<Buffer>
}

async function open(source: AsyncIterable<Buffer>): Promise<Opened> {
  const iterator = source[Symbol.asyncIterator]()
  let start = Buffer.alloc(0)
  while (start.length < HEAD_BYTES) {
    const next = await iterator.next()
    if (next.done) break
    start = Buffer.concat([start, next.value])
  }
  async function* chunks(): AsyncIterable<Buffer> {
    yield start
    yield* { [Symbol.asyncIterator]: () => iterator }
  }
  return { head: start.subarray(0, HEAD_BYTES), chunks: chunks() }
}

async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  try {
    yield* pipeline(chunks, createGunzip({ chunkSize: 65_536 }), () => undefined)
  } catch (error) {
    if (errorCode(error) === 'Z_BUF_ERROR') throw cutShort('its gzip data ends early')
    throw errorCode(error)?.startsWith('Z_') ? new Refusal(`is a damaged gzip file. ${DUMP_AGAIN}`) : error
  }
}

function utf16Kind(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4)
  if (/^(fffe|((?!00)..00){2})/.test(start)) return 'utf-16le'
  return /^(feff|(00(?!00)..){2})/.test(start) ? 'utf-16be' : undefined
}

async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding: string): AsyncIterable<Buffer> {
  const decoder = new TextDecoder(encoding)
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }))
  yield Buffer.from(decoder.decode())
}

/** Undoes gzip and UTF-16. */
export async function unwrap(source: AsyncIterable<Buffer>): Promise<Opened> {
  let opened = await open(source)
  if (opened.head.toString('hex', 0, 2) === '1f8b') opened = await open(gunzip(opened.chunks))
  const encoding = utf16Kind(opened.head)
  return encoding === undefined ? opened : open(toUtf8(opened.chunks, encoding))
}
