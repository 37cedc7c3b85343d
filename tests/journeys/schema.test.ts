import { MIGRATIONS_TABLE, loadSettings, openDataSource } from '@notewarden/platform'
import { cleanUpLater, currentShape, useServer } from '@notewarden/testing'

import { SCHEMAS } from '@notewarden/backup/schemas'

const server = useServer()
let source

beforeAll(async () => {
  await server.stop()
  const { settings } = loadSettings({ home: server.home, environment: server.settings })
  source = await openDataSource(settings, SCHEMAS)
  cleanUpLater(() => source.destroy())
})

it('has an entity for every table that the migrations make', async () => {
  const listing =
    currentShape().database === 'mysql' ? 'SHOW TABLES' : "SELECT name FROM sqlite_master WHERE type = 'table'"
  const tables = (await server.query(listing)).map((row) => Object.values(row)[0])
  const declared = [MIGRATIONS_TABLE, ...source.entityMetadatas.map(({ tableName }) => tableName)]
  expect(tables.filter((name) => name !== 'sqlite_sequence').sort()).toEqual(declared.sort())
})

// Column by column: TypeORM's own comparison reports every nullable column of MariaDB as changed.
it('migrates to the columns and keys that the entities declare', async () => {
  const runner = source.createQueryRunner()
  const summary = (table, name, { type, length, collation, isNullable, isPrimary }) =>
    [table, name, type, length, collation, isNullable && 'nullable', isPrimary && 'key'].filter(Boolean).join(' ')
  const [declared, migrated] = [[], []]
  for (const { tableName, columns } of source.entityMetadatas) {
    for (const column of columns) declared.push(summary(tableName, column.databaseName, column))
    for (const column of (await runner.getTable(tableName)).columns)
      migrated.push(summary(tableName, column.name, column))
  }
  await runner.release()
  expect(migrated).toContainEqual(expect.stringMatching(/^users uuid .* key$/))
  expect(migrated.sort()).toEqual(declared.sort())
})
