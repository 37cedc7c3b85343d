import { execFileSync, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import type { Connection } from 'mysql2/promise'
import { eventually } from './eventually'
import { LOOPBACK, findProgram, freePort } from './processes'

/** Jest's workers inherit the environment, and nothing else, from its global set-up. */
const ADDRESS_VARIABLE = 'NOTEWARDEN_TEST_MARIADB'

// The shell outlives a test run that is killed: its input closes, and it removes the server and its files.
const SUPERVISOR = 'folder=$1; shift; "$@" & server=$!; read -r _; kill -9 $server; wait $server; rm -rf "$folder"'

export interface MariaDbAddress {
  host: string
  port: number
  user: string
  password: string
}

let stop: (() => Promise<unknown>) | undefined

export function mariaDbAddress(): MariaDbAddress {
  const address = process.env[ADDRESS_VARIABLE]
  if (address === undefined) throw new Error('MariaDB runs only for the Jest projects whose shape needs it.')
  return JSON.parse(address) as MariaDbAddress
}

export async function withMariaDb<Result>(
  database: string | undefined,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const { createConnection } = await import('mysql2/promise')
  const connection = await createConnection({ ...mariaDbAddress(), database, decimalNumbers: true })
  try {
    return await work(connection)
  } finally {
    await connection.end()
  }
}

export async function startMariaDb(): Promise<void> {
  if (stop !== undefined) return
  const folder = mkdtempSync(join(tmpdir(), 'notewarden-mariadb-'))
  const address = { host: LOOPBACK, port: await freePort(), user: 'tests', password: randomBytes(16).toString('hex') }
  const storage = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=64M', '--skip-name-resolve']
  if (process.getuid?.() === 0) storage.push(`--user=${userInfo().username}`)
  execFileSync(findProgram('mariadb-install-db') ?? 'mariadb-install-db', [...storage, '--skip-test-db'], {
    stdio: 'pipe',
  })

  const account = `'${address.user}'@'${LOOPBACK}'`
  const grants = `CREATE USER ${account} IDENTIFIED BY '${address.password}';\nGRANT ALL ON *.* TO ${account} WITH GRANT OPTION;\n`
  writeFileSync(join(folder, 'init.sql'), grants)
  const command = [
    findProgram('mariadbd') ?? 'mariadbd',
    ...storage,
    `--bind-address=${LOOPBACK}`,
    `--port=${address.port}`,
    `--socket=${folder}/socket`,
    `--pid-file=${folder}/pid`,
    `--log-error=${folder}/log`,
    `--init-file=${folder}/init.sql`,
    '--max-connections=500',
    // No test cuts this server's power.
    '--innodb-flush-log-at-trx-commit=2',
  ]
  const supervisor = spawn('sh', ['-c', SUPERVISOR, 'sh', folder, ...command], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  })
  const exited = once(supervisor, 'exit')
  stop = () => {
    supervisor.stdin.end()
    return exited
  }

  process.env[ADDRESS_VARIABLE] = JSON.stringify(address)
  await eventually(() => withMariaDb(undefined, (connection) => connection.ping()), 60).catch((cause: unknown) => {
    throw new Error(`MariaDB did not start:\n${readFileSync(join(folder, 'log'), 'utf8')}`, { cause })
  })
}

export async function stopMariaDb(): Promise<void> {
  await stop?.()
  stop = undefined
}
