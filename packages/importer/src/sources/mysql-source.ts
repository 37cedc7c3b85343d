import { unescape } from 'node:querystring'
import { OperatorError, collect, freezeMysql } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import type { Staging, Value } from './staging'

// Up to the last @, because people paste passwords without encoding them, and no part of one may pass for a host.
const ADDRESS = /^\w+:\/\/(?:([^:]*)(?::(.*))?@)?(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/([^/?@]+)\/?(?:\?[^@]*)?$/is

export interface MysqlAddress {
  host: string
  port: number
  user: string
  password: string
  database: string
}

export function parseMysqlUrl(url: string): MysqlAddress {
  const [, user = 'root', password = '', host, port = '3306', database] = ADDRESS.exec(url) ?? []
  if (host === undefined || database === undefined || Number(port) > 65_535) {
    throw new OperatorError('The URL is not understood. Write it as mysql://USER:PASSWORD@HOST:PORT/DATABASE.')
  }
  return {
    host: host.replace(/[[\]]/g, ''),
    port: Number(port),
    user: unescape(user),
    password: unescape(password),
    database: unescape(database),
  }
}

/** The driver would bind every number as a float. */
const exact = (value: Value): Value =>
  typeof value === 'number' && Number.isSafeInteger(value) ? BigInt(value) : value

export async function readMysql(address: MysqlAddress, staging: Staging, progress: Progress): Promise<void> {
  const options = { ...address, dateStrings: true, jsonStrings: true, supportBigNumbers: true }
  const view = await freezeMysql(options, 'Check the URL, and that the old database is running.')
  try {
    const tables = view.tables.filter((table) => staging.meet(address.database, table.toLowerCase()))
    let total = 0
    for (const table of tables) {
      for await (const { count } of view.rows(`SELECT COUNT(*) AS count FROM \`${table}\``)) total += Number(count)
    }
    progress.begin('Reading the database', total)
    for (const table of tables) {
      const fields = await collect(view.rows<{ Field: string }>(`SHOW COLUMNS FROM \`${table}\``))
      const columns = fields.map(({ Field }) => Field.toLowerCase())
      staging.define(address.database, table.toLowerCase(), columns)
      const write = staging.writer(address.database, table.toLowerCase(), columns)
      for await (const row of view.rows<Record<string, Value>>(`SELECT * FROM \`${table}\``)) {
        write(fields.map(({ Field }) => exact(row[Field] ?? null)))
        progress.advance(1)
      }
    }
  } finally {
    await view.close()
  }
}
