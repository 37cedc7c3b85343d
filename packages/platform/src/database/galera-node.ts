import type { Duplex } from 'node:stream'
import type { Connection } from 'mysql2'
import { isConnectionLimit } from '../database-faults'
import { NODE_STATUS, readNodeStatus, type NodeStatus, type StatusRow } from './galera-status'
import { MysqlConnector, hangUp } from './mysql-connect'
import { describeMysqlPlace, type MysqlTarget } from './mysql-target'

const CHECK_EVERY_MILLISECONDS = 1000
/** Galera's own default. Until the others have given a silent node up, none of them commits anything. */
const SILENCE_MILLISECONDS = 5000

/** The driver's own `destroy` would leave the statement that is under way waiting for ever. */
function cut(connection: Connection, reason: unknown): void {
  const { stream } = connection as Connection & { stream: Duplex }
  stream.destroy(new Error('its node has failed', { cause: reason }))
}

export async function askNodeStatus(name: string, connection: Connection): Promise<NodeStatus> {
  const [rows] = await connection.promise().query({ sql: NODE_STATUS, timeout: SILENCE_MILLISECONDS })
  return readNodeStatus(name, rows as StatusRow[])
}

/** Asks one node every second how it is, because a machine that dies closes no connection. */
export class WatchedNode {
  readonly name: string
  readonly firstCheck: Promise<void>
  /** Undefined while it cannot serve. */
  status: NodeStatus | undefined
  failure: unknown
  private readonly connector: MysqlConnector
  private readonly connections = new Set<Connection>()
  private probe: Connection | undefined
  private checking: Promise<void> | undefined
  private readonly timer = setInterval(() => void this.check(), CHECK_EVERY_MILLISECONDS).unref()
  private isClosed = false

  constructor(
    target: MysqlTarget,
    private readonly onChecked: (node: WatchedNode) => void,
  ) {
    this.name = describeMysqlPlace(target)
    this.connector = new MysqlConnector(target)
    this.firstCheck = this.check()
  }

  async connect(): Promise<Connection> {
    try {
      const connection = await this.connector.connect()
      this.connections.add(connection)
      const { stream } = connection as Connection & { stream: Duplex }
      stream.once('close', () => this.connections.delete(connection))
      return connection
    } catch (error) {
      if (!isConnectionLimit(error)) this.fail(error)
      throw error
    }
  }

  check(): Promise<void> {
    this.checking ??= this.ask().finally(() => {
      this.checking = undefined
      if (!this.isClosed) this.onChecked(this)
    })
    return this.checking
  }

  /** The connections that it has handed out stay open. */
  async close(): Promise<void> {
    this.isClosed = true
    clearInterval(this.timer)
    if (this.probe !== undefined) await hangUp(this.probe)
  }

  private async ask(): Promise<void> {
    try {
      this.probe ??= await this.connector.connect()
      if (this.isClosed) await hangUp(this.probe)
      else this.status = await askNodeStatus(this.name, this.probe)
    } catch (error) {
      if (this.probe !== undefined) cut(this.probe, error)
      this.probe = undefined
      if (!this.isClosed) this.fail(error)
    }
  }

  private fail(error: unknown): void {
    this.status = undefined
    this.failure = error
    for (const connection of this.connections) cut(connection, error)
  }
}
