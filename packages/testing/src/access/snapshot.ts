import { withDatabase, type Row } from '../databases'
import { eventually } from '../eventually'
import { filesIn } from '../stores'
import type { TestServer } from '../test-server'
import type { Scene } from './scene'

function print(table: string, row: Row): string {
  // A session's mere use moves this.
  return `${table} ${JSON.stringify({ ...row, last_used_at: undefined })}`
}

function printEveryRow({ settings, dataDir }: TestServer): Promise<string[]> {
  const listing = settings.DB_TYPE === 'mysql' ? 'SHOW TABLES' : "SELECT name FROM sqlite_master WHERE type = 'table'"
  return withDatabase({ ...settings, DATA_DIR: dataDir }, async (query) => {
    const lines: string[] = []
    for (const table of (await query(listing)).flatMap((row) => Object.values(row).map(String))) {
      lines.push(...(await query(`SELECT * FROM \`${table}\``)).map((row) => print(table, row)))
    }
    return lines
  })
}

/** Every row, in whatever table, that names something of the victim's, and the stored files that those rows name. */
export async function snapshotOf({ server, victim, vault, secrets }: Scene): Promise<string[]> {
  const pendingEvents = "SELECT name FROM outbox WHERE id NOT LIKE 'job:%'"
  await eventually(async () => expect(await server.query(pendingEvents)).toEqual([]))
  const rows = await printEveryRow(server)
  const marks = [victim.userUuid, vault.uuid, ...secrets]
  const own = rows.filter((row) => marks.some((mark) => row.includes(mark))).sort()
  const text = own.join()
  const files = filesIn(`${server.dataDir}/uploads`).filter((path) =>
    path.match(/[0-9a-f-]{36}/g)?.some((uuid) => text.includes(uuid)),
  )
  return [...own, ...files.sort()]
}
