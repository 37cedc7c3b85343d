// Tools that write a folder with a file for each table.
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { OFFICIAL_TABLES, OWN_TABLE } from './official-tables'
import { Refusal, cutShort } from './refusal'

export interface DumpPart {
  path: string
  database: string
}

const MYDUMPER_FILE = /^([^.]+)\.(\w+)(-schema|(?:\.\d+)*)\.sql(?:\.gz|\.zst)?$/
const LOAD_IT = 'Load it into any MySQL and give a mysql:// URL, or dump that with mysqldump.'

function mydumperParts(folder: string, names: readonly string[]): DumpPart[] {
  if (names.includes('metadata.partial')) throw cutShort('mydumper did not finish')
  if (names.some((name) => /\.dat(\.\w+)?$/.test(name))) throw new Refusal(`holds its rows as .dat files. ${LOAD_IT}`)
  const parts = names.flatMap((name) => {
    const [, database = '', table = '', kind] = MYDUMPER_FILE.exec(name) ?? []
    const isWanted = table === OWN_TABLE || OFFICIAL_TABLES.includes(table)
    return isWanted ? [{ path: join(folder, name), database, isSchema: kind === '-schema' }] : []
  })
  return parts.sort((a, b) => Number(b.isSchema) - Number(a.isSchema))
}

/** In the order in which to read them. Undefined for any other folder. */
export async function findDumpParts(folder: string): Promise<DumpPart[] | undefined> {
  const names = (await readdir(folder)).sort()
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name))
  if (names.includes('@.json')) throw new Refusal(`is a dump by MySQL Shell, which only that program reads. ${LOAD_IT}`)
  if (has(/^users\.txt$/) && has(/^users\.sql$/)) throw new Refusal(`is a dump made with --tab. ${LOAD_IT}`)
  if (has(/\.(users|revisions)-schema\.sql/)) return mydumperParts(folder, names)
  // MySQL Workbench's project folder, or DBeaver's export, whose names end in a time.
  const hasTable = (table: string): boolean => has(new RegExp(`(^|[_.])${table}(_\\d+)?\\.sql(\\.gz)?$`))
  if (!hasTable('users') || !hasTable('items')) return undefined
  return names.filter((name) => /\.sql(\.gz)?$/.test(name)).map((name) => ({ path: join(folder, name), database: '' }))
}
