// A light entry point, for SQLite files that are not the server's database.
export * from './file-lock'
export { openSqliteFile, type SqliteHandle, type SqliteStatement } from './sqlite-driver'
