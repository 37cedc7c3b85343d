import type { Database } from '@notewarden/platform'

const ROWS_PER_STEP = 4

/** In steps, so that no transaction is long. `condition` has one placeholder, for `value`. */
export async function removeLargeRows(
  database: Database,
  { table, key }: { table: string; key: string },
  condition: string,
  value: string | number,
): Promise<void> {
  const some = `SELECT ${key} AS id FROM ${table} WHERE ${condition} LIMIT ?`
  for (;;) {
    const ids = (await database.all<{ id: string }>(some, [value, ROWS_PER_STEP])).map(({ id }) => id)
    if (ids.length === 0) return
    await database.transaction((transaction) => transaction.run(`DELETE FROM ${table} WHERE ${key} IN (?)`, [ids]))
  }
}
