import { createReadStream } from 'node:fs'
import { open, readdir, stat } from 'node:fs/promises'
import { basename, dirname, join, relative } from 'node:path'
import type { Progress } from '@notewarden/platform/operator'
import { isSqlite, looksLikeDump } from './recognise'
import { GIVE_A_SOURCE, Refusal, excerpt } from './refusal'
import { unwrap } from './unwrap'

const HOME_SERVER_FILES = ['database/home_server.sqlite', 'home_server.sqlite', 'data/database/home_server.sqlite']
const DUMP_NAME = /\.sql(\.gz)?$/i
const REVISIONS_DUMP_NAME = /^(\d+[-_])?revisions([-_](db|dump))*\.sql(\.gz)?$/i

export async function* readChunks(path: string, progress: Progress): AsyncIterable<Buffer> {
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    progress.advance(chunk.length)
    yield chunk
  }
}

export async function readHead(path: string, length: number): Promise<Buffer> {
  const file = await open(path)
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0).finally(() => file.close())
  return buffer.subarray(0, bytesRead)
}

export async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isFile() ?? false
}

async function seemsToBeSource(path: string): Promise<boolean> {
  if (!(await isFile(path))) return false
  if (DUMP_NAME.test(path)) return true
  const stream = createReadStream(path)
  return unwrap(stream)
    .then(({ head }) => isSqlite(head) || (looksLikeDump(head) && !/\.(md|sh|ya?ml)$/.test(path)))
    .catch(() => false)
    .finally(() => stream.destroy())
}

/** The one database or dump in a folder. */
export async function findSourceFile(folder: string): Promise<string> {
  for (const name of HOME_SERVER_FILES) if (await isFile(join(folder, name))) return join(folder, name)
  const found: string[] = []
  const inDatabase = await readdir(join(folder, 'database')).catch(() => [])
  for (const name of [...(await readdir(folder)), ...inDatabase.map((name) => join('database', name))]) {
    if (await seemsToBeSource(join(folder, name))) found.push(join(folder, name))
  }
  const main = found.filter((path) => !REVISIONS_DUMP_NAME.test(basename(path)))
  const [first, second] = main.length === 1 ? main : found
  if (second !== undefined) {
    const names = excerpt(found.map((path) => relative(folder, path)).join(', '))
    throw new Refusal(`holds several databases or dumps (${names}). Give the path of one.`)
  }
  if (first !== undefined) return first
  if ((await isFile(join(folder, 'ibdata1'))) || (await isFile(join(folder, 'mysql/ibdata1')))) {
    throw new Refusal("holds MySQL's own files, which only MySQL can read. Give a dump by mysqldump or a mysql:// URL.")
  }
  throw new Refusal(`holds neither database/home_server.sqlite nor a dump. ${GIVE_A_SOURCE}`)
}

/** The set-up of 2022 kept the history in a database of its own, and wrote its dump to `revisions-db`. */
export async function findRevisionsDump(mainDump: string): Promise<string | undefined> {
  for (const folder of [dirname(mainDump), join(dirname(mainDump), '../revisions-db')]) {
    const names = await readdir(folder).catch(() => [])
    const name = names.find((each) => REVISIONS_DUMP_NAME.test(each) && each !== basename(mainDump))
    if (name !== undefined) return join(folder, name)
  }
  return undefined
}
