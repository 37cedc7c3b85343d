import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { OperatorError } from '../operator-error'
import type { Settings } from '../settings/declarations'

/** Exists while a restore replaces the database and the secrets, which cannot be done in one step. */
export function restoreMarkerPath({ DATA_DIR }: Settings): string {
  return join(DATA_DIR, 'restore-unfinished')
}

export function refuseUnfinishedRestore(settings: Settings): void {
  if (!existsSync(restoreMarkerPath(settings))) return
  throw new OperatorError('A restore was cut short, so the database is incomplete. Run the restore again.')
}
