import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Connection } from 'mysql2/promise'
import { Daemon, daemonFolder } from './daemon'
import { LOOPBACK, findProgram, freePort, type Environment } from './processes'

export async function withMariaDb<Result>(
  settings: Environment,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const { createConnection } = await import('mysql2/promise')
  const connection = await createConnection({
    host: settings.DB_HOST,
    port: Number(settings.DB_PORT),
    user: settings.DB_USERNAME,
    password: settings.DB_PASSWORD,
    database: settings.DB_DATABASE,
    decimalNumbers: true,
    allowPublicKeyRetrieval: true,
  })
  try {
    return await work(connection)
  } finally {
    await connection.end()
  }
}

export async function newServerSettings(): Promise<Environment> {
  return {
    DB_TYPE: 'mysql',
    DB_HOST: LOOPBACK,
    DB_PORT: String(await freePort()),
    DB_USERNAME: 'tests',
    DB_PASSWORD: randomBytes(16).toString('hex'),
    DB_DATABASE: 'notewarden',
  }
}

/** A MariaDB with one empty database, which the settings name. It is not started yet. */
export async function installMariaDb(options: string[] = []): Promise<{ daemon: Daemon; settings: Environment }> {
  const folder = daemonFolder('mariadb')
  const storage = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=64M', '--skip-name-resolve']
  // A server that starts deletes every temporary table that it finds, and one that was using them crashes.
  storage.push(`--tmpdir=${folder}`)
  if (process.getuid?.() === 0) storage.push(`--user=${userInfo().username}`)
  await promisify(execFile)(findProgram('mariadb-install-db') ?? 'mariadb-install-db', [...storage, '--skip-test-db'])

  const settings = await newServerSettings()
  const account = `'${settings.DB_USERNAME}'@'${LOOPBACK}'`
  const statements = [
    `CREATE USER IF NOT EXISTS ${account} IDENTIFIED BY '${settings.DB_PASSWORD}';`,
    `GRANT ALL ON *.* TO ${account} WITH GRANT OPTION;`,
    `CREATE DATABASE IF NOT EXISTS ${settings.DB_DATABASE};`,
  ]
  writeFileSync(join(folder, 'init.sql'), `${statements.join('\n')}\n`)
  const args = [
    ...storage,
    `--bind-address=${LOOPBACK}`,
    `--port=${settings.DB_PORT}`,
    `--socket=${folder}/socket`,
    `--pid-file=${folder}/pid`,
    `--init-file=${folder}/init.sql`,
    ...options,
  ]
  const ping = (): Promise<void> => withMariaDb(settings, (connection) => connection.ping())
  return { daemon: new Daemon(folder, 'mariadbd', args, ping), settings }
}
