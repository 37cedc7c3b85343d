import type { Database, Reader, Transaction } from '@notewarden/platform'
import { SpanKind, context } from '@opentelemetry/api'
import { inChildSpan } from './spans'

const MAX_STATEMENT_CHARACTERS = 1000

/** A statement holds placeholders, and its values are never looked at. */
function traced<Result>({ dialect }: Reader, statement: string, run: () => Promise<Result>): Promise<Result> {
  const text = statement.slice(0, MAX_STATEMENT_CHARACTERS).trim().replace(/\s+/g, ' ')
  const outer = text.replace(/\([^()]*\)/g, '')
  const name = [/^\w+/.exec(text)?.[0], /\b(?:FROM|INTO|UPDATE) (\w+)/.exec(outer)?.[1]].filter(Boolean).join(' ')
  return inChildSpan(
    name,
    { kind: SpanKind.CLIENT, attributes: { 'db.system.name': dialect, 'db.query.text': text } },
    run,
  )
}

function traceReader(reader: Reader): Reader {
  return {
    dialect: reader.dialect,
    all: (statement, values) => traced(reader, statement, () => reader.all(statement, values)),
    get: (statement, values) => traced(reader, statement, () => reader.get(statement, values)),
  }
}

function traceTransaction(transaction: Transaction): Transaction {
  return {
    ...transaction,
    ...traceReader(transaction),
    run: (statement, values) => traced(transaction, statement, () => transaction.run(statement, values)),
    async insert(entity, rows, onDuplicate) {
      if (rows.length === 0) return
      await traced(transaction, `INSERT INTO ${entity.table}`, () => transaction.insert(entity, rows, onDuplicate))
    },
  }
}

export function traceDatabase(database: Database): Database {
  return {
    ...database,
    ...traceReader(database),
    replica: traceReader(database.replica),
    transaction: (work) =>
      inChildSpan('transaction', {}, () =>
        // SQLite's queue runs it on behalf of whichever request came first.
        database.transaction(context.bind(context.active(), (plain: Transaction) => work(traceTransaction(plain)))),
      ),
  }
}
