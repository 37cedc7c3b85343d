import { execFile, execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Daemon, daemonFolder } from './daemon'
import { queryDatabase } from './databases'
import { eventually } from './eventually'
import { newServerSettings } from './mariadb'
import { LOOPBACK, findProgram, freePort, type Environment } from './processes'
import { cleanUpLater } from './scratch'

const PROVIDER = '/usr/lib/galera/libgalera_smm.so'
/** Started by root, the rsync of a node that joins would give up the right to write its data. */
const USER = process.getuid?.() === 0 ? 'mysql' : userInfo().username

/** A node that joins gets its data by rsync. */
export const GALERA_PROGRAMS = ['mariadbd', 'mariadb-install-db', PROVIDER, 'rsync', 'lsof']

interface Ports {
  sql: number
  group: number
  incremental: number
  snapshot: number
}

export class GaleraNode {
  readonly settings: Environment
  private readonly folder = daemonFolder('galera')
  private readonly file = join(this.folder, 'my.cnf')
  private readonly daemon = new Daemon(this.folder, 'mariadbd', [`--defaults-file=${this.file}`], () => this.size())

  constructor(
    readonly ports: Ports,
    account: Environment,
  ) {
    this.settings = { ...account, DB_PORT: String(ports.sql) }
    cleanUpLater(() => this.daemon.remove())
  }

  get address(): string {
    return `${LOOPBACK}:${this.ports.sql}`
  }

  /** How many nodes it is in step with, itself included. Throws while it is not. */
  async size(): Promise<number> {
    const rows = await queryDatabase(this.settings, "SHOW STATUS LIKE 'wsrep%'")
    const status = Object.fromEntries(rows.map((row) => [String(row.Variable_name), row.Value]))
    if (status.wsrep_local_state_comment !== 'Synced') throw new Error(`${this.address} is not in step.`)
    return Number(status.wsrep_cluster_size)
  }

  /** Begins a cluster, with the account and the database of the settings. */
  async found(): Promise<void> {
    const { DB_USERNAME, DB_PASSWORD, DB_DATABASE } = this.settings
    const account = `'${DB_USERNAME}'@'${LOOPBACK}'`
    const statements = [
      'FLUSH PRIVILEGES;',
      `CREATE USER ${account} IDENTIFIED BY '${DB_PASSWORD}';`,
      `GRANT ALL ON *.* TO ${account};`,
      `CREATE DATABASE ${DB_DATABASE};`,
    ]
    const extra = join(this.folder, 'init.sql')
    writeFileSync(extra, `${statements.join('\n')}\n`)
    this.configure([])
    const options = [`--defaults-file=${this.file}`, '--skip-test-db', '--wsrep-on=OFF', `--extra-file=${extra}`]
    await promisify(execFile)(findProgram('mariadb-install-db') ?? 'mariadb-install-db', options)
    await this.daemon.start()
  }

  /** With no others, it starts a cluster of its own from the data that it has. */
  async join(others: readonly GaleraNode[]): Promise<void> {
    this.configure(others)
    if (others.length === 0) {
      const state = join(this.folder, 'data', 'grastate.dat')
      writeFileSync(state, readFileSync(state, 'utf8').replace('safe_to_bootstrap: 0', 'safe_to_bootstrap: 1'))
    }
    await this.daemon.start()
  }

  kill(): Promise<void> {
    return this.daemon.kill()
  }

  /** Like a machine that has lost its power, it answers nothing and closes nothing. */
  freeze(): void {
    process.kill(Number(readFileSync(join(this.folder, 'pid'), 'utf8')), 'SIGSTOP')
  }

  private configure(others: readonly GaleraNode[]): void {
    const { folder, ports } = this
    const provider = [
      `gmcast.listen_addr=tcp://${LOOPBACK}:${ports.group}`,
      `ist.recv_addr=${LOOPBACK}:${ports.incremental}`,
      'gcache.size=16M',
      'pc.recovery=false',
    ]
    const options = {
      user: USER,
      datadir: `${folder}/data`,
      tmpdir: folder,
      socket: `${folder}/socket`,
      pid_file: `${folder}/pid`,
      bind_address: LOOPBACK,
      port: ports.sql,
      skip_name_resolve: 1,
      innodb_log_file_size: '16M',
      binlog_format: 'ROW',
      innodb_autoinc_lock_mode: 2,
      wsrep_on: 'ON',
      wsrep_provider: PROVIDER,
      wsrep_provider_options: `"${provider.join(';')}"`,
      wsrep_cluster_address: `gcomm://${others.map((other) => `${LOOPBACK}:${other.ports.group}`).join()}`,
      wsrep_node_name: `node-${ports.sql}`,
      wsrep_node_address: `${LOOPBACK}:${ports.group}`,
      wsrep_sst_receive_address: `${LOOPBACK}:${ports.snapshot}`,
    }
    const lines = Object.entries(options).map(([name, value]) => `${name}=${value}\n`)
    mkdirSync(options.datadir, { recursive: true })
    writeFileSync(this.file, `[mysqld]\n${lines.join('')}`)
    execFileSync('chown', ['-R', USER, folder])
  }
}

export async function expectCluster(nodes: readonly GaleraNode[]): Promise<void> {
  await eventually(async () => {
    for (const node of nodes) expect(await node.size()).toBe(nodes.length)
  }, 60)
}

/** Nodes on loopback, with one empty database. They end with the test file. */
export async function startGalera(count = 3, givenAccount?: Environment): Promise<GaleraNode[]> {
  const account = givenAccount ?? (await newServerSettings())
  const nodes: GaleraNode[] = []
  while (nodes.length < count) {
    const ports = { sql: 0, group: 0, incremental: 0, snapshot: 0 }
    for (const use of Object.keys(ports) as (keyof Ports)[]) ports[use] = await freePort()
    const node = new GaleraNode(ports, account)
    await (nodes.length === 0 ? node.found() : node.join(nodes))
    nodes.push(node)
  }
  await expectCluster(nodes)
  return nodes
}
