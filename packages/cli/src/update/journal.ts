import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { OperatorError, type Settings } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'
import { lockFile } from '@notewarden/platform/sqlite'
import { currentCommit, notewarden } from './programs'

/** Exists from before the old release stops until one of the two may serve. No server starts meanwhile. */
export interface Journal {
  /** The commit of the old release. */
  from: string
  /** Known before the new release touches the data. */
  snapshot?: string
  /** What MySQL held at that time. */
  tables?: string[]
}

function journalPath({ DATA_DIR }: Settings): string {
  return join(DATA_DIR, 'update-unfinished')
}

export function writeJournal(settings: Settings, journal: Journal): void {
  const path = journalPath(settings)
  writeFileSync(`${path}.new`, JSON.stringify(journal), { flush: true })
  renameSync(`${path}.new`, path)
}

export function dropJournal(settings: Settings): void {
  rmSync(journalPath(settings), { force: true })
}

export function lockUpdates({ DATA_DIR }: Settings): { close(): unknown } {
  const lock = lockFile(join(DATA_DIR, 'update.lock'))
  if (lock === undefined) throw new OperatorError('An update is under way. Wait for it to finish.')
  return lock
}

/** Makes the data fit the code in the checkout. For the holder of the lock. */
export async function settleJournal(settings: Settings): Promise<void> {
  if (!existsSync(journalPath(settings))) return
  const { from, snapshot, tables } = JSON.parse(readFileSync(journalPath(settings), 'utf8')) as Journal
  if (snapshot !== undefined && currentCommit() === from) {
    console.error('Putting back the data from before the update.')
    // What the trial left is not worth keeping, and this release may be unable to read it. The mark says so.
    const { restoreMarkerPath } = await import('@notewarden/platform')
    writeFileSync(restoreMarkerPath(settings), '\n', { flush: true })
    if (tables !== undefined) await (await import('./added-tables')).dropAddedTables(settings, tables)
    if (!(await notewarden(['restore', '--skip-damaged', snapshot], false))) {
      throw new OperatorError(
        `The data from before the update is not back: run "${commandName()} restore ${snapshot}".`,
      )
    }
  }
  dropJournal(settings)
}

/** Comes before every start. */
export async function recoverFromUpdate(settings: Settings): Promise<void> {
  if (!existsSync(journalPath(settings))) return
  const lock = lockUpdates(settings)
  await settleJournal(settings).finally(() => lock.close())
}
