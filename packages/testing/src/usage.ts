import type { TestServer } from './test-server'

const MEASURED = `
  SELECT scope_uuid, SUM(live) AS items, SUM(bytes) AS item_bytes, SUM(of_items) AS item_cost, SUM(of_revisions) AS revision_cost FROM (
    SELECT scope_uuid, 1 - deleted AS live, size AS bytes, 0 AS of_revisions,
      size + 500 * deleted + COALESCE(OCTET_LENGTH(key_system_identifier), 0) AS of_items FROM items
    UNION ALL SELECT scope_uuid, 0, 0, size, 0 FROM revisions
  ) stored_rows GROUP BY scope_uuid ORDER BY scope_uuid`
const COUNTED = `
  SELECT scope_uuid, items, item_bytes, item_cost, revision_cost FROM note_usage
  WHERE items <> 0 OR item_bytes <> 0 OR item_cost <> 0 OR revision_cost <> 0 ORDER BY scope_uuid`

/** The counters of the quota say what the rows do, and no revision's body is left over or missing. */
export async function expectExactUsage(server: TestServer): Promise<void> {
  const read = async (sql: string): Promise<string[]> =>
    (await server.query(sql)).map((row) => Object.values(row).join())
  const measured = await read(MEASURED)
  expect(measured).not.toEqual([])
  expect(await read(COUNTED)).toEqual(measured)
  expect(await read('SELECT uuid FROM revision_bodies ORDER BY uuid')).toEqual(
    await read('SELECT DISTINCT body_uuid FROM revisions ORDER BY body_uuid'),
  )
}
