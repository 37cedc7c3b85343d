import { PassThrough, Writable } from 'node:stream'
import { promisify } from 'node:util'
import { createGzip, gzip } from 'node:zlib'
import { BadRequest, HttpError, NoSpace, bytesAboveReserve, errorMessage, nowMicros } from '@notewarden/platform'
import type { Context, Reader, Spool, Transaction } from '@notewarden/platform'
import { EXTENSION_LIMITS } from '@notewarden/protocol'
import { Uint8ArrayReader, ZipWriter } from '@zip.js/zip.js'
import { extensionEntity, factsOf, findExtension, listIn, type ExtensionRow } from './extension-store'
import { fieldsOf, isOlder, quoted, readFacts, type Facts, type Fields } from './facts'
import { PackageWriter, WHOLE_ZIP, deleteIfUnused, markUnused } from './package-store'
import { readZip, type PackedFile } from './read-zip'

const MAX_JSON_BYTES = 1024 * 1024
const MAX_EARLIER_ENTRIES = 20
/** Each file is stored by itself and in the zip, and base64 adds a third. */
const STORED_PER_ZIPPED_BYTE = 3
const GZIP = { headBytes: 10, tailBytes: 8 }
const DEFLATE = 8
/** By a text's first byte. */
const ENCODINGS = new Map<number | undefined, string>([
  [0xff, 'utf-16le'],
  [0xfe, 'utf-16be'],
])

type Files = Map<string, PackedFile>

async function readJson(files: Files, path: string): Promise<Fields | undefined> {
  const file = files.get(path)
  if (file === undefined) return undefined
  if (file.size > MAX_JSON_BYTES) throw new BadRequest(`${path} is larger than the limit of ${MAX_JSON_BYTES} bytes.`)
  const bytes = await file.read()
  // Windows PowerShell writes UTF-16. The decoder drops either kind of byte order mark.
  const text = new TextDecoder(ENCODINGS.get(bytes[0]) ?? 'utf-8').decode(bytes)
  try {
    return fieldsOf(JSON.parse(text))
  } catch (error) {
    throw new BadRequest(`${path} is not valid JSON (${errorMessage(error)}).`)
  }
}

/** Many packages have a web app's manifest of the same name. */
async function authorsManifest(files: Files): Promise<Fields> {
  for (const path of ['ext.json', 'manifest.json']) {
    const fields = await readJson(files, path).catch(() => undefined)
    if (typeof fields?.identifier === 'string') return fields
  }
  return {}
}

async function describe(files: Files, fileName: string): Promise<Facts> {
  const npm = await readJson(files, 'package.json')
  if (npm === undefined) {
    throw new BadRequest('The package has no package.json at its top. It needs one with a "version".')
  }
  const facts = readFacts(npm, await authorsManifest(files), new Set(files.keys()), fileName)
  // The desktop apps read the version and the page from here, so it has to say what the manifest says.
  const sn = { ...fieldsOf(npm.sn), identifier: facts.declared.identifier, main: facts.entry }
  const bytes = Buffer.from(JSON.stringify({ ...npm, version: facts.declared.version, sn }, undefined, 2))
  files.set('package.json', { size: bytes.length, read: async () => bytes })
  return facts
}

function identityOf({ declared, packageName }: Facts): string {
  return `${declared.identifier} ${declared.area} ${packageName}`
}

/** A new version inherits its users' grants, so another package must not get in as one. */
async function findReplaced(reader: Reader, facts: Facts, lock = ''): Promise<ExtensionRow | undefined> {
  const row = await findExtension(reader, facts.declared.identifier, lock)
  if (row === undefined) {
    const { extensions } = EXTENSION_LIMITS
    if ((await reader.all('SELECT folded_identifier FROM extensions')).length < extensions) return undefined
    throw new BadRequest(`A server hosts ${extensions} extensions. Remove one first.`)
  }
  const hosted = factsOf(row)
  if (identityOf(hosted) !== identityOf(facts)) {
    throw new HttpError(
      409,
      `${hosted.declared.identifier} is taken by another package, ${quoted(hosted.declared.name)}. Remove that first.`,
    )
  }
  if (isOlder(facts.declared.version, hosted.declared.version)) {
    throw new HttpError(
      409,
      `${facts.declared.version} is older than the hosted ${hosted.declared.version}. To go back, remove that first.`,
    )
  }
  return row
}

/** The zip is made anew, so that it holds what was checked and nothing else. A gzip has all that its entries need. */
async function store(writer: PackageWriter, files: Files): Promise<void> {
  const zipped = new PassThrough()
  const zip = new ZipWriter(Writable.toWeb(zipped), { useWebWorkers: false, zip64: false, dataDescriptor: false })
  async function addEach(): Promise<void> {
    for (const [path, file] of files) {
      const packed = await promisify(gzip)(await file.read())
      await writer.add(path, [packed])
      await zip.add(path, new Uint8ArrayReader(new Uint8Array(packed.subarray(GZIP.headBytes, -GZIP.tailBytes))), {
        passThrough: true,
        compressionMethod: DEFLATE,
        uncompressedSize: file.size,
        signature: packed.readUInt32LE(packed.length - GZIP.tailBytes),
      })
    }
    await zip.close()
  }
  const wrapped = zipped.pipe(createGzip({ level: 0 }))
  // One that fails ends the other, so that nothing is still being written when the package is deleted.
  const outcomes = await Promise.allSettled([
    addEach().finally(() => zipped.end()),
    writer.add(WHOLE_ZIP, wrapped).finally(() => zipped.unpipe().resume()),
  ])
  const failure = outcomes.find((outcome) => outcome.status === 'rejected')
  if (failure) throw failure.reason
  await writer.flush()
}

export interface Addition {
  row: ExtensionRow
  replaced: ExtensionRow | undefined
}

async function putInUse(transaction: Transaction, uuid: string, facts: Facts, files: Files): Promise<Addition> {
  const replaced = await findReplaced(transaction, facts, transaction.forUpdate)
  const entries = replaced ? [factsOf(replaced).entry, ...listIn(replaced.earlier_entries)] : []
  const row = {
    folded_identifier: facts.declared.identifier.toLowerCase(),
    package_uuid: uuid,
    files: files.size,
    bytes: [...files.values()].reduce((sum, { size }) => sum + size, 0),
    added_at: nowMicros(),
    facts: JSON.stringify(facts),
    allowed_hosts: replaced?.allowed_hosts ?? '[]',
    earlier_entries: JSON.stringify([...new Set(entries)].slice(0, MAX_EARLIER_ENTRIES)),
  }
  await transaction.insert(extensionEntity, [row], replaced ? 'replace' : 'fail')
  await transaction.run('DELETE FROM unused_packages WHERE uuid = ?', [uuid])
  if (replaced) await markUnused(transaction, replaced.package_uuid)
  return { row, replaced }
}

/** The earlier version is served until one transaction puts the new one in its place. */
export async function addExtension({ database, settings }: Context, zip: Spool, fileName: string): Promise<Addition> {
  const files = await readZip(zip)
  const facts = await describe(files, fileName)
  await findReplaced(database, facts)
  if (zip.length * STORED_PER_ZIPPED_BYTE > (await bytesAboveReserve(settings.DATA_DIR, settings))) {
    throw new NoSpace("The server's disk has no room for this extension.")
  }
  const writer = await PackageWriter.begin(database)
  try {
    await store(writer, files)
    const addition = await database.transaction((transaction) => putInUse(transaction, writer.uuid, facts, files))
    if (addition.replaced) await deleteIfUnused(database, addition.replaced.package_uuid)
    return addition
  } finally {
    await deleteIfUnused(database, writer.uuid)
  }
}
