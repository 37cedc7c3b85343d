import type { Connection } from 'mysql2'
import { isConnectionLimit, isLastingRefusal } from '../database-faults'
import type { Logger } from '../logger'
import { OperatorError, errorMessage } from '../operator-error'
import type { ClusterNode } from './database'
import { WatchedNode } from './galera-node'
import { eachNode, type MysqlTarget } from './mysql-target'

const BEST_RANK = 3
/** The nodes are asked at different moments, so fewer could be a cluster that is shrinking. */
const CHECKS_UNTIL_STRAY = 3

/**
 * Leads every part to the same node, the first that is well. Writes on two nodes are safe too, but where one node lets
 * the second writer wait, two make it start again.
 */
export class GaleraConnector {
  private readonly nodes: WatchedNode[]
  private readonly nodeOf = new WeakMap<Connection, WatchedNode>()
  private readonly checksApart = new Map<WatchedNode, number>()
  private readonly firstChoice: Promise<void>
  private announced: WatchedNode | undefined
  /** That of the node that was last used. */
  private clusterId: string | undefined

  constructor(
    target: MysqlTarget,
    private readonly logger?: Logger,
  ) {
    this.nodes = eachNode(target).map((node) => new WatchedNode(node, (checked) => this.review(checked)))
    this.firstChoice = this.chooseFirst()
  }

  async connect(): Promise<Connection> {
    await this.firstChoice
    if (this.clusterId === undefined) this.refuseUnrelated()
    // A node that fails has no status until its next check, so the next round takes another.
    for (let round = 0; round < this.nodes.length; round++) {
      const node = this.best()
      if (node === undefined) break
      this.clusterId = node.status?.clusterId
      try {
        const connection = await node.connect()
        this.nodeOf.set(connection, node)
        return connection
      } catch (error) {
        if (isConnectionLimit(error)) throw error
      }
    }
    const failures = this.nodes.flatMap(({ status, failure }) => (status === undefined ? [failure] : []))
    failures.push(new Error('No node of the cluster is left.'))
    throw failures.find((failure) => isLastingRefusal(failure) || isConnectionLimit(failure)) ?? failures[0]
  }

  isOutdated(connection: Connection): boolean {
    return this.nodeOf.get(connection) !== this.best()
  }

  async recover(connection: Connection): Promise<boolean> {
    const node = this.nodeOf.get(connection)
    if (node?.status !== undefined) await node.check()
    return this.best() !== undefined
  }

  describeNodes(): ClusterNode[] {
    return this.nodes.map((node) => ({ name: node.name, isUp: this.rank(node) >= 0 }))
  }

  async close(): Promise<void> {
    await Promise.all(this.nodes.map((node) => node.close()))
  }

  /** Waits for no node that could not be a better choice. */
  private async chooseFirst(): Promise<void> {
    for (const node of this.nodes) {
      await node.firstCheck
      if (this.rank(node) === BEST_RANK) break
    }
    this.announced = this.nodes[0]
    this.announce()
  }

  /** Without a majority, nothing tells which of two clusters has the data. */
  private refuseUnrelated(): void {
    const [first, ...others] = this.nodes.filter(({ status }) => status !== undefined)
    const unrelated = others.find(({ status }) => status?.clusterId !== first?.status?.clusterId)
    if (unrelated === undefined || this.nodes.some((node) => this.isInMajority(node))) return
    throw new OperatorError(
      `${first?.name} and ${unrelated.name} in DB_HOST are two different clusters. Run galera_new_cluster on one node only, and let the others join it.`,
    )
  }

  private isOfOtherCluster(node: WatchedNode): boolean {
    return this.clusterId !== undefined && node.status?.clusterId !== this.clusterId && !this.isInMajority(node)
  }

  private isInMajority({ status }: WatchedNode): boolean {
    return status !== undefined && status.clusterSize * 2 > this.nodes.length
  }

  /** One that was restarted as a cluster of its own is well by its own account, but what is saved there is lost. */
  private isStray(node: WatchedNode): boolean {
    return (this.checksApart.get(node) ?? 0) >= CHECKS_UNTIL_STRAY
  }

  private rank(node: WatchedNode): number {
    if (node.status === undefined || this.isStray(node) || this.isOfOtherCluster(node)) return -1
    return (this.isInMajority(node) ? 2 : 0) + (node.status.isSynced ? 1 : 0)
  }

  private best(): WatchedNode | undefined {
    const best = this.nodes.reduce((one, other) => (this.rank(other) > this.rank(one) ? other : one))
    return this.rank(best) < 0 ? undefined : best
  }

  private review(node: WatchedNode): void {
    if (this.isInMajority(node)) this.checksApart.delete(node)
    else if (node.status !== undefined && !this.isStray(node)) this.countApart(node)
    this.announce()
  }

  private countApart(node: WatchedNode): void {
    const isApart = this.nodes.some((other) => this.isInMajority(other))
    this.checksApart.set(node, isApart ? (this.checksApart.get(node) ?? 0) + 1 : 0)
    if (!this.isStray(node)) return
    this.logger?.error(
      `The database node ${node.name} is a cluster of its own, and is not used. Let it join the others.`,
    )
  }

  private announce(): void {
    const before = this.announced
    const now = this.best()
    if (before === undefined || now === undefined || now === before) return
    this.announced = now
    if (before.status === undefined) {
      const cause = errorMessage(before.failure).replace(/.*in closed state/, 'it has closed the connection')
      this.logger?.warn(`The database node ${before.name} fails (${cause}). Using ${now.name}.`)
    } else this.logger?.info(`Moving from the database node ${before.name} to ${now.name}.`)
  }
}
