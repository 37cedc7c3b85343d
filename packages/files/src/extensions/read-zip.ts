import { isUtf8 } from 'node:buffer'
import { BadRequest, errorMessage, letOthersIn, type Spool } from '@notewarden/platform'
import { EXTENSION_LIMITS, excessInPackage, isHiddenInPackage } from '@notewarden/protocol'
import { Reader, ZipReader, type Entry, type FileEntry } from '@zip.js/zip.js'
import { quoted } from './facts'

/** Folders and hidden files count too, since they are walked. */
const MAX_ENTRIES = 4 * EXTENSION_LIMITS.files
const UNIX_TYPE = { mask: 0o170000, link: 0o120000, ordinary: [0, 0o100000, 0o040000] }

export interface PackedFile {
  size: number
  read: () => Promise<Buffer>
}

class SpoolReader extends Reader<Spool> {
  constructor(private readonly spool: Spool) {
    super(spool)
    this.size = spool.length
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    // The library takes the whole buffer behind an array for its own.
    return new Uint8Array(await this.spool.readRange(start, start + length))
  }
}

function refuse(name: string, reason: string): BadRequest {
  return new BadRequest(`The package is refused: ${quoted(name)} ${reason}.`)
}

/** Windows writes backslashes, and some tools begin each path with "./". */
function checkedPathOf({ filename, externalFileAttributes }: Entry): string {
  const names = filename.split(/[/\\]/)
  if (names.includes('..') || /^([/\\]|[a-z]:)/i.test(filename)) throw refuse(filename, 'lies outside the package')
  const type = (externalFileAttributes >>> 16) & UNIX_TYPE.mask
  if (type === UNIX_TYPE.link) throw refuse(filename, 'is a link')
  if (!UNIX_TYPE.ordinary.includes(type)) throw refuse(filename, 'is neither a file nor a folder')
  return names.filter((name) => name !== '' && name !== '.').join('/')
}

async function unpack(entry: FileEntry): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(entry.uncompressedSize)
  let filled = 0
  const sink = new WritableStream<Uint8Array>({
    write(piece): void {
      if (filled + piece.length > bytes.length) throw new Error('it is larger than the zip says')
      bytes.set(piece, filled)
      filled += piece.length
    },
  })
  try {
    await entry.getData(sink, { useWebWorkers: false, checkSignature: true })
  } catch (error) {
    throw refuse(entry.filename, `cannot be unpacked (${errorMessage(error)})`)
  }
  if (filled < bytes.length) throw refuse(entry.filename, 'is cut short')
  return bytes
}

/** Many tools write UTF-8 without saying so. */
function decodeText(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) ? Buffer.from(bytes).toString() : undefined
}

async function* entriesOf(spool: Spool): AsyncGenerator<Entry> {
  try {
    // Tolerant, so that a bad path reaches our check, which names it.
    yield* new ZipReader(new SpoolReader(spool), {
      useWebWorkers: false,
      strictness: 'tolerant',
      decodeText,
    }).getEntriesGenerator()
  } catch (error) {
    throw new BadRequest(`This is no zip, or a damaged one (${errorMessage(error)}).`)
  }
}

function withoutWrapper(files: Map<string, PackedFile>): Map<string, PackedFile> {
  const [first = ''] = files.keys()
  const wrapper = first.slice(0, first.indexOf('/') + 1)
  if (wrapper === '' || ![...files.keys()].every((path) => path.startsWith(wrapper))) return files
  return new Map([...files].map(([path, file]) => [path.slice(wrapper.length), file]))
}

/** By their paths. Every entry is checked before any is unpacked. */
export async function readZip(spool: Spool): Promise<Map<string, PackedFile>> {
  const { files: maxFiles, pathLength } = EXTENSION_LIMITS
  const files = new Map<string, PackedFile>()
  let entries = 0
  let bytes = 0
  for await (const entry of entriesOf(spool)) {
    await letOthersIn()
    const { filename, uncompressedSize: size } = entry
    const path = checkedPathOf(entry)
    entries += 1
    if (entries > MAX_ENTRIES) throw refuse(filename, `is past the limit of ${maxFiles} files`)
    if (entry.directory || /[/\\]$/.test(filename) || isHiddenInPackage(path)) continue
    bytes += size
    const excess = excessInPackage({ size, files: files.size + 1, bytes })
    if (excess !== undefined) throw refuse(filename, excess)
    if (path.length > pathLength) throw refuse(filename, `is longer than the limit of ${pathLength} characters`)
    if (/^$|\p{Cc}|\p{Cs}| $/u.test(path)) throw refuse(filename, 'is no usable name')
    if (entry.encrypted) throw refuse(filename, 'is encrypted')
    if (files.has(path)) throw refuse(filename, 'is in it twice')
    files.set(path, { size, read: () => unpack(entry) })
  }
  return withoutWrapper(files)
}
