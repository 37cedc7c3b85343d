import { explainDatabaseError } from '../database-faults'
import { OperatorError, errorCode, errorMessage } from '../operator-error'

const REPAIR_PERMISSIONS = 'give this user access to the data folder and all that it holds, or set DATA_DIR'
const FREE_SPACE = 'free some disk space'

const REMEDIES: Record<string, string> = {
  EACCES: REPAIR_PERMISSIONS,
  EPERM: REPAIR_PERMISSIONS,
  EROFS: REPAIR_PERMISSIONS,
  SQLITE_READONLY: REPAIR_PERMISSIONS,
  ENOSPC: FREE_SPACE,
  EDQUOT: FREE_SPACE,
  SQLITE_FULL: FREE_SPACE,
  EFBIG: 'use a file system that allows large files, which FAT does not',
  EIO: 'check the disk',
  EPIPE: 'check the program that reads the output',
  SQLITE_CORRUPT: 'the database is damaged, so restore a backup',
}

/** By its status, so that this file does not load the HTTP layer. */
function isOutage(error: unknown): error is Error {
  return error instanceof Error && 'status' in error && error.status === 503
}

/** One sentence for what the operator can fix. Only a bug keeps its stack trace. */
export function explainFailure(error: unknown): string {
  if (error instanceof OperatorError) return error.message
  const remedy = REMEDIES[errorCode(error) ?? '']
  if (remedy !== undefined) return `Notewarden cannot go on (${errorMessage(error)}): ${remedy}.`
  const ofDatabase = explainDatabaseError(error)
  if (ofDatabase !== undefined) return ofDatabase
  if (isOutage(error)) return `${error.message} The cause: ${errorMessage(error.cause ?? 'unknown')}`
  return (error instanceof Error && error.stack) || errorMessage(error)
}
