// A named lock holds on one node only. Parts that prefer different nodes keep out of each other's way by taking it on all.
import type { Connection } from 'mysql2'
import { connectMysql } from './connector'
import { askNodeStatus } from './galera-node'
import { hangUp } from './mysql-connect'
import { describeMysqlPlace, eachNode, type MysqlTarget } from './mysql-target'

interface NodeSession {
  ask: <Row>(statement: string) => Promise<Row[]>
  close: () => Promise<void>
}

function sessionOn(connection: Connection): NodeSession {
  return {
    ask: async <Row>(statement: string) => (await connection.promise().query(statement))[0] as Row[],
    close: () => hangUp(connection),
  }
}

/** One to each node that can serve, in an order that every part agrees on, so that none waits for another in a circle. */
export async function connectToEachNode(target: MysqlTarget): Promise<NodeSession[]> {
  const byId = new Map<string, NodeSession>()
  const attempts = eachNode(target).map(async (node) => {
    const connection = await connectMysql(node)
    const status = await askNodeStatus(describeMysqlPlace(node), connection).catch(() => undefined)
    if (status === undefined || byId.has(status.id)) await hangUp(connection)
    else byId.set(status.id, sessionOn(connection))
  })
  await Promise.allSettled(attempts)
  return [...byId.keys()].sort().flatMap((id) => byId.get(id) ?? [])
}
