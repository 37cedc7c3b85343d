import { openSqliteFile } from './sqlite-driver'

/** Returns how many pages of the log it could not copy. */
export default function checkpoint(path: string): number {
  const handle = openSqliteFile(path, { fileMustExist: true })
  try {
    handle.pragma('synchronous = FULL')
    const [state] = handle.pragma('wal_checkpoint(PASSIVE)') as { log: number; checkpointed: number }[]
    return state === undefined ? 0 : state.log - state.checkpointed
  } finally {
    handle.close()
  }
}
