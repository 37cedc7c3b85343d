import { stat } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { readDump } from './dump-reader'
import { findSourceFile, isFile, readChunks, readHead } from './files'
import { parseMysqlUrl, readMysql } from './mysql-source'
import { isSqlite, refuseOtherFiles } from './recognise'
import { GIVE_A_SOURCE, Refusal } from './refusal'
import { copySqlite } from './sqlite-source'
import { withStaging } from './staging'
import { unwrap } from './unwrap'

export interface StagedSource {
  sqliteFile: string
  /** The folder that holds the source file; a URL has none. */
  folder: string | undefined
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

async function stageFile(path: string, sqliteFile: string, progress: Progress): Promise<void> {
  if ((await isFile(path)) && isSqlite(await readHead(path, 16))) return copySqlite(path, sqliteFile, progress)
  progress.begin('Reading the dump', (await stat(path)).size)
  const file = readChunks(path, progress)
  try {
    const { head, chunks } = await unwrap(file)
    refuseOtherFiles(head)
    await withStaging(sqliteFile, (staging) => readDump(chunks, staging))
  } finally {
    await file[Symbol.asyncIterator]().return?.()
  }
}

/** Turns any source into a SQLite file of the official tables inside `scratch`. The source is only read. */
export async function stageSource(source: string, scratch: string, progress: Progress): Promise<StagedSource> {
  const sqliteFile = join(scratch, 'source.sqlite')
  if (/^(mysql2?|mariadb):\/\//i.test(source)) {
    const address = parseMysqlUrl(source)
    await explained('The MySQL database', () =>
      withStaging(sqliteFile, (staging) => readMysql(address, staging, progress)),
    )
    return { sqliteFile, folder: undefined }
  }
  // A mistyped URL may hold a password, so it is not repeated.
  if (source.includes('://')) throw new OperatorError(`That kind of URL cannot be imported. ${GIVE_A_SOURCE}`)
  const subject = /:.*@/.test(source) ? 'The source' : source
  const path = await explained(subject, async () =>
    (await stat(source)).isDirectory() ? findSourceFile(source) : source,
  )
  await explained(path, () => stageFile(path, sqliteFile, progress))
  return { sqliteFile, folder: dirname(resolve(path)) }
}
