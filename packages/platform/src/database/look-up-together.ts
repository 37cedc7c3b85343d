import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Reader } from './database'

const MAX_KEYS = 100

/**
 * For a statement whose one value is a list of keys. Those that are asked for in one turn of the event loop share a
 * round trip. Nothing is kept: the statement that answers a question always begins after it.
 */
export function lookUpTogether<Row>(
  reader: Reader,
  statement: string,
  keyOf: (row: Row) => string,
): (key: string) => Promise<Row[]> {
  if (reader.dialect === 'sqlite') {
    // It has no round trip to save.
    const forOne = statement.replace('IN (?)', '= ?')
    return (key) => reader.all(forOne, [key])
  }
  let open: { keys: string[]; rows: Promise<Row[]> } | undefined

  async function read(keys: string[]): Promise<Row[]> {
    await nextTurn()
    if (open?.keys === keys) open = undefined
    return reader.all(statement, [keys])
  }

  return async (key) => {
    if (open === undefined || open.keys.length === MAX_KEYS) {
      const keys: string[] = []
      open = { keys, rows: read(keys) }
    }
    open.keys.push(key)
    return (await open.rows).filter((row) => keyOf(row) === key)
  }
}
