import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadSettings } from '@notewarden/platform/settings'
import { aNote, startServer } from '@notewarden/testing'
import { listMysqlTables } from './added-tables'
import { currentCommit } from './programs'

it('starts on the earlier tables and rows of MySQL after an update that was cut short', async () => {
  const server = await startServer()
  const device = await server.register()
  const note = await device.save(aNote())
  await server.stop()
  const snapshot = join(server.home, 'before.tar')
  await server.command(['backup', snapshot])
  const { settings } = loadSettings({ home: server.home, environment: server.settings })
  const tables = await listMysqlTables(settings)
  writeFileSync(join(server.dataDir, 'update-unfinished'), JSON.stringify({ from: currentCommit(), snapshot, tables }))
  await server.query('CREATE TABLE later (id INT)')
  await server.query("INSERT INTO notewarden_migrations (timestamp, name) VALUES (1, 'Later')")
  await server.query('DELETE FROM items')

  await server.restart()
  expect(await server.query("SHOW TABLES LIKE 'later'")).toEqual([])
  expect(await server.query('SELECT uuid FROM items')).toEqual([{ uuid: note.uuid }])
})
