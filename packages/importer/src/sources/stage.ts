import { statSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { findDumpParts, type DumpPart } from './dump-folders'
import { readDump } from './dump-reader'
import { findRevisionsDump, findSourceFile, isFile, readChunks, readHead } from './files'
import { parseMysqlUrl, readMysql } from './mysql-source'
import { isSqlite, refuseOtherFiles } from './recognise'
import { GIVE_A_SOURCE, Refusal } from './refusal'
import { copySqlite } from './sqlite-source'
import { withStaging, type Staging } from './staging'
import { unwrap } from './unwrap'

export interface StagedSource {
  sqliteFile: string
  /** The folder that holds the source file; a URL has none. */
  folder: string | undefined
  /** The second source, if there was one. */
  revisionsFrom?: string
}

async function explained<Result>(subject: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof Refusal) throw new OperatorError(`${subject} ${error.message}`)
    const code = errorCode(error)
    if (code === undefined) throw error
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new OperatorError(`${subject} does not exist. ${GIVE_A_SOURCE}`)
    if (code === 'ENOSPC' || code === 'SQLITE_FULL') {
      throw new OperatorError(`${subject} does not fit on the disk as a working copy. Free some space, and try again.`)
    }
    throw new OperatorError(
      `${subject} cannot be read (${errorMessage(error)}). Check the access to it, and try again.`,
    )
  }
}

async function readDumpFile(path: string, staging: Staging, progress: Progress, partOf?: string): Promise<void> {
  const file = readChunks(path, progress)
  try {
    const { head, chunks } = await unwrap(file)
    if (partOf === undefined || head.length > 0) refuseOtherFiles(head)
    await readDump(chunks, staging, partOf)
  } finally {
    await file[Symbol.asyncIterator]().return?.()
  }
}

/** A source that has been found, and not read yet. */
interface Located {
  /** What a message calls it. */
  subject: string
  /** Of one dump or SQLite file. */
  file?: string
  folder?: string
  read(staging: Staging, progress: Progress): Promise<void>
}

function locateFile(file: string): Located {
  return {
    subject: file,
    file,
    folder: dirname(resolve(file)),
    async read(staging, progress) {
      progress.begin('Reading the dump', (await stat(file)).size)
      await readDumpFile(file, staging, progress)
    },
  }
}

function locateParts(folder: string, parts: readonly DumpPart[]): Located {
  return {
    subject: folder,
    folder: resolve(folder),
    async read(staging, progress) {
      const total = parts.reduce((sum, { path }) => sum + statSync(path).size, 0)
      progress.begin('Reading the dump', total)
      for (const { path, database } of parts) {
        await explained(path, () => readDumpFile(path, staging, progress, database))
      }
    },
  }
}

async function locate(source: string): Promise<Located> {
  if (/^(mysql2?|mariadb):\/\//i.test(source)) {
    const address = parseMysqlUrl(source)
    return { subject: 'The MySQL database', read: (staging, progress) => readMysql(address, staging, progress) }
  }
  // A mistyped URL may hold a password, so it is not repeated.
  if (source.includes('://')) throw new OperatorError(`That kind of URL cannot be imported. ${GIVE_A_SOURCE}`)
  return explained(/:.*@/.test(source) ? 'The source' : source, async () => {
    if (!(await stat(source)).isDirectory()) return locateFile(source)
    const parts = await findDumpParts(source)
    return parts === undefined ? locateFile(await findSourceFile(source)) : locateParts(source, parts)
  })
}

async function isSqliteFile(path: string): Promise<boolean> {
  return (await isFile(path)) && isSqlite(await readHead(path, 16))
}

/** Turns any source into a SQLite file of the official tables inside `scratch`. The source is only read. */
export async function stageSource(
  source: string,
  scratch: string,
  progress: Progress,
  revisions?: string,
): Promise<StagedSource> {
  const sqliteFile = join(scratch, 'source.sqlite')
  const main = await locate(source)
  const { subject, file, folder } = main
  if (file !== undefined && (await explained(subject, () => isSqliteFile(file)))) {
    if (revisions !== undefined) {
      throw new OperatorError("A home server's file holds its own history. Remove --revisions.")
    }
    await explained(subject, () => copySqlite(file, sqliteFile, progress))
    return { sqliteFile, folder }
  }
  const history = revisions ?? (file && (await findRevisionsDump(file)))
  const second = history === undefined ? undefined : await locate(history)
  await explained(subject, () =>
    withStaging(sqliteFile, async (staging) => {
      await main.read(staging, progress)
      if (second === undefined) return
      await explained(second.subject, () => staging.addRevisions(() => second.read(staging, progress)))
    }),
  )
  return { sqliteFile, folder, revisionsFrom: second?.subject }
}
