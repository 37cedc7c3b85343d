import type { Daemon } from './daemon'
import { installMariaDb } from './mariadb'
import { installMysql, type MysqlVersion } from './mysql'
import type { Environment } from './processes'
import { installRedis } from './redis'

// No test cuts this server's power, and a table without a file of its own is made and dropped sooner.
const QUICK = ['--max-connections=500', '--innodb-flush-log-at-trx-commit=0', '--innodb-file-per-table=0']

/** Puts Oracle's MySQL in MariaDB's place. */
const otherServer = process.env.TEST_MYSQL as MysqlVersion | undefined

const INSTALLERS = {
  mariadb: () =>
    otherServer === undefined ? installMariaDb(QUICK) : installMysql(otherServer, [...QUICK, '--skip-log-bin']),
  redis: () => installRedis(),
}

type SharedServer = keyof typeof INSTALLERS

const daemons = new Map<SharedServer, Daemon>()

/** Jest's workers inherit the environment, and nothing else, from its global set-up. */
function variableOf(name: SharedServer): string {
  return `NOTEWARDEN_TEST_${name.toUpperCase()}`
}

export function sharedSettings(name: SharedServer): Environment {
  const settings = process.env[variableOf(name)]
  if (settings === undefined) throw new Error(`${name} runs only for the Jest projects whose shape needs it.`)
  return JSON.parse(settings) as Environment
}

/** One for the whole run. False when another project has started it already. */
export async function startSharedServer(name: SharedServer): Promise<boolean> {
  if (daemons.has(name)) return false
  const { daemon, settings } = await INSTALLERS[name]()
  daemons.set(name, daemon)
  process.env[variableOf(name)] = JSON.stringify(settings)
  await daemon.start()
  return true
}

export async function removeSharedServers(): Promise<void> {
  await Promise.all([...daemons.values()].map((daemon) => daemon.remove()))
  daemons.clear()
}
