import { connectDatabase, createLogger, freezeDatabase, type Settings } from '@notewarden/platform'

/** A restore replaces SQLite whole, but in MySQL it leaves the tables that this release does not know. */
export async function listMysqlTables(settings: Settings): Promise<string[] | undefined> {
  if (settings.DB_TYPE !== 'mysql') return undefined
  const view = await freezeDatabase(settings)
  await view.close()
  return [...view.tables]
}

export async function dropAddedTables(settings: Settings, earlier: readonly string[]): Promise<void> {
  const added = (await listMysqlTables(settings))?.filter((table) => !earlier.includes(table)) ?? []
  if (added.length === 0) return
  const database = await connectDatabase(settings, createLogger({ level: 'error', part: 'update', toConsole: true }))
  const names = added.map((table) => `\`${table.replaceAll('`', '``')}\``).join(', ')
  await database.transaction((transaction) => transaction.run(`DROP TABLE ${names}`)).finally(() => database.close())
}
