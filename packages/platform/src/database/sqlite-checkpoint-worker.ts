import { openSqliteFile } from './sqlite-driver'

export default function checkpoint(path: string): void {
  const handle = openSqliteFile(path, { fileMustExist: true })
  try {
    handle.pragma('synchronous = FULL')
    handle.pragma('wal_checkpoint(PASSIVE)')
  } finally {
    handle.close()
  }
}
