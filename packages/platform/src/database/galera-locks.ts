// Galera lets only one of two transactions on different nodes commit if both wrote the same row. It knows nothing of
// rows that were only locked. So before the commit each of those is written too, and left as it was.
import type { Entity } from './entity'
import type { SqlValue, Transaction } from './database'

type Row = Record<string, SqlValue>

interface Column {
  Field: string
  Type: string
  Null: string
  Key: string
}

interface Table extends Entity<Row> {
  /** A number that is in no index. */
  spareColumn: string | undefined
}

const LOCKING_READ = /\bFROM (\w+)\b.*\bFOR UPDATE( SKIP LOCKED)?$/s

async function describeTable(transaction: Transaction, table: string): Promise<Table> {
  const columns = await transaction.all<Column>(`SHOW COLUMNS FROM ${table}`)
  const indexes = await transaction.all<{ Column_name: string }>(`SHOW INDEX FROM ${table}`)
  const isSpare = ({ Field, Type, Null }: Column): boolean =>
    Type.startsWith('bigint') && Null === 'NO' && indexes.every((index) => index.Column_name !== Field)
  return {
    table,
    primaryKey: columns.filter(({ Key }) => Key === 'PRI').map(({ Field }) => Field),
    // An insert needs only their names.
    columns: Object.fromEntries(columns.map(({ Field }) => [Field, 'text'])),
    spareColumn: columns.find(isSpare)?.Field,
  }
}

function keyOf({ table, primaryKey }: Table, row: Row): SqlValue[] {
  return primaryKey.map((column) => {
    const value = row[column]
    if (value === undefined) throw new Error(`A statement that locks rows of ${table} must select ${column}.`)
    return value
  })
}

/** A statement that changes nothing writes nothing, so it takes two. */
async function rewrite(transaction: Transaction, shape: Table, rows: readonly Row[]): Promise<void> {
  const { table, primaryKey, spareColumn } = shape
  const tuple = `(${primaryKey.map(() => '?').join(', ')})`
  const where = `WHERE (${primaryKey.join(', ')}) IN (${rows.map(() => tuple).join(', ')})`
  const keys = rows.flatMap((row) => keyOf(shape, row))
  if (spareColumn !== undefined) {
    const flip = `UPDATE ${table} SET ${spareColumn} = -1 - ${spareColumn} ${where}`
    if ((await transaction.run(flip, keys)) > 0) await transaction.run(flip, keys)
    return
  }
  const whole = await transaction.all<Row>(`SELECT * FROM ${table} ${where}`, keys)
  if (whole.length === 0) return
  await transaction.run(`DELETE FROM ${table} ${where}`, keys)
  await transaction.insert(shape, whole)
}

/** Makes the locks of `forUpdate`, and of an insert that keeps what is there, hold across the nodes. */
export class GaleraLocks {
  private readonly tables = new Map<string, Table>()

  async around<Result>(transaction: Transaction, work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const locked = new Map<string, Row[]>()
    let hasWritten = false

    function remember(table: string | undefined, rows: readonly unknown[]): void {
      if (table !== undefined && rows.length > 0) locked.set(table, (locked.get(table) ?? []).concat(rows as Row[]))
    }

    async function all<Found>(statement: string, values?: readonly SqlValue[]): Promise<Found[]> {
      const rows = await transaction.all<Found>(statement, values)
      remember(LOCKING_READ.exec(statement)?.[1], rows)
      return rows
    }

    const result = await work({
      ...transaction,
      all,
      get: async <Found>(statement: string, values?: readonly SqlValue[]) => (await all<Found>(statement, values))[0],
      async run(statement, values) {
        const matched = await transaction.run(statement, values)
        hasWritten ||= matched > 0
        return matched
      },
      insert(entity, rows, onDuplicate) {
        hasWritten ||= rows.length > 0
        if (onDuplicate === 'keep') remember(entity.table, rows)
        return transaction.insert(entity, rows, onDuplicate)
      },
    })
    // One that only read has no effect which could be out of order.
    if (!hasWritten) return result
    for (const [table, rows] of locked) await rewrite(transaction, await this.shapeOf(transaction, table), rows)
    return result
  }

  private async shapeOf(transaction: Transaction, table: string): Promise<Table> {
    const shape = this.tables.get(table) ?? (await describeTable(transaction, table))
    this.tables.set(table, shape)
    return shape
  }
}
