import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Daemon, daemonFolder } from './daemon'
import { newServerSettings } from './mariadb'
import { LOOPBACK, findProgram, type Environment } from './processes'

export type MysqlVersion = 'mysql-8.4' | 'mysql-9'

export interface TestMysql {
  daemon: Daemon
  settings: Environment
  socket: string
  /** Holds the certificates that MySQL makes for itself. */
  dataFolder: string
  /** As root through the socket, so that the tests' user stays out of the server's cache of passwords. */
  sql(this: void, statements: string): Promise<unknown>
}

/** Oracle's MySQL with its own defaults, and one empty database. It is not started yet. */
export async function installMysql(version: MysqlVersion, options: string[] = []): Promise<TestMysql> {
  const folder = daemonFolder('mysql')
  const dataFolder = join(folder, 'data')
  const socket = join(folder, 'socket')
  const program = `${version}/mysqld`
  const storage = ['--no-defaults', `--datadir=${dataFolder}`, `--tmpdir=${folder}`, '--innodb-redo-log-capacity=32M']
  if (process.getuid?.() === 0) storage.push(`--user=${userInfo().username}`)
  const settings = await newServerSettings()
  const statements = [
    `CREATE USER tests IDENTIFIED BY '${settings.DB_PASSWORD}';`,
    'GRANT ALL ON *.* TO tests WITH GRANT OPTION;',
    'CREATE DATABASE notewarden;',
  ]
  writeFileSync(join(folder, 'init.sql'), `${statements.join('\n')}\n`)
  const setUp = [...storage, '--initialize-insecure', `--init-file=${folder}/init.sql`]
  await promisify(execFile)(findProgram(program) ?? program, setUp)

  async function sql(text: string): Promise<unknown> {
    const { createConnection } = await import('mysql2/promise')
    const connection = await createConnection({ socketPath: socket, user: 'root', multipleStatements: true })
    return (await connection.query(text).finally(() => connection.end()))[0]
  }
  const args = [
    ...storage,
    `--bind-address=${LOOPBACK}`,
    `--port=${settings.DB_PORT}`,
    `--socket=${socket}`,
    `--pid-file=${folder}/pid`,
    '--mysqlx=OFF',
    '--performance-schema=OFF',
    ...options,
  ]
  return { daemon: new Daemon(folder, program, args, () => sql('SELECT 1')), settings, socket, dataFolder, sql }
}
