import { setTimeout as sleep } from 'node:timers/promises'
import type { Connection } from 'mysql2'
import { isConnectionLimit } from '../database-faults'
import type { Logger } from '../logger'
import type { ClusterNode } from './database'
import { MysqlConnector } from './mysql-connect'
import type { MysqlTarget } from './mysql-target'

export const CROWDED_PATIENCE_MILLISECONDS = 20_000

/** Where connections come from: one server, or a cluster, which alone has the optional parts. */
export interface Connector {
  connect(): Promise<Connection>
  /** Whether a new connection would lead to a better node than this one does. */
  isOutdated?(connection: Connection): boolean
  /** For a connection that has broken. Resolves to whether a new one is worth trying. */
  recover?(connection: Connection): Promise<boolean>
  describeNodes?(): ClusterNode[]
  close?(): Promise<void>
}

export async function openConnector(target: MysqlTarget, logger?: Logger): Promise<Connector> {
  if (target.nodes === undefined) return new MysqlConnector(target)
  const { GaleraConnector } = await import('./galera-connector')
  return new GaleraConnector(target, logger)
}

/** For work that needs a connection to itself. Waits while the server allows no more. */
export async function connectMysql(target: MysqlTarget): Promise<Connection> {
  const connector = await openConnector(target)
  const deadline = performance.now() + CROWDED_PATIENCE_MILLISECONDS
  try {
    for (;;) {
      try {
        return await connector.connect()
      } catch (error) {
        if (!isConnectionLimit(error) || performance.now() > deadline) throw error
        await sleep(50)
      }
    }
  } finally {
    await connector.close?.()
  }
}
