import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Reader } from './database'

const MAX_KEYS = 100

/**
 * For a statement whose one value is a list of keys. Those that are asked for in one turn of the event loop share it.
 * That saves MySQL round trips, and SQLite the cost of a statement for each key.
 * Nothing is kept: the statement that answers a question always begins after it.
 */
export function lookUpTogether<Row>(
  reader: Reader,
  statement: string,
  keyOf: (row: Row) => string,
): (key: string) => Promise<Row[]> {
  let open: { keys: string[]; rowsByKey: Promise<Map<string, Row[]>> } | undefined

  async function read(keys: string[]): Promise<Map<string, Row[]>> {
    await nextTurn()
    if (open?.keys === keys) open = undefined
    const rowsByKey = new Map(keys.map((key): [string, Row[]] => [key, []]))
    for (const row of await reader.all<Row>(statement, [keys])) rowsByKey.get(keyOf(row))?.push(row)
    return rowsByKey
  }

  return async (key) => {
    if (open === undefined || open.keys.length === MAX_KEYS) {
      const keys: string[] = []
      open = { keys, rowsByKey: read(keys) }
    }
    open.keys.push(key)
    return (await open.rowsByKey).get(key) ?? []
  }
}
