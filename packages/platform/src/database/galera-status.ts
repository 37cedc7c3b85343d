// What a node of a Galera cluster says of itself. Loads no driver.
import { OperatorError } from '../operator-error'

/** A node answers this even when it refuses every other statement. */
export const NODE_STATUS = `SHOW GLOBAL STATUS WHERE Variable_name IN
  ('wsrep_ready', 'wsrep_cluster_status', 'wsrep_cluster_size', 'wsrep_local_state_comment', 'wsrep_gcomm_uuid',
   'wsrep_cluster_state_uuid')`

export interface StatusRow {
  Variable_name: string
  Value: string
}

export interface NodeStatus {
  /** The same, by whichever name the node is reached. */
  id: string
  /** Nodes that have ever shared their data have the same. */
  clusterId: string
  /** How many nodes it is in touch with, itself included. */
  clusterSize: number
  /** False while it catches up, or hands its data to a node that joins, which can block it. */
  isSynced: boolean
}

/** Throws for a node that cannot serve. An `OperatorError` means that waiting will not help. */
export function readNodeStatus(name: string, rows: readonly StatusRow[]): NodeStatus {
  const status = Object.fromEntries(rows.map((row) => [row.Variable_name, row.Value]))
  if (status.wsrep_local_state_comment === undefined) {
    throw new OperatorError(
      `${name} is no Galera node, and DB_HOST takes several hosts only for a Galera cluster. Name the primary alone, and a replica in DB_REPLICA_HOST.`,
    )
  }
  if (status.wsrep_cluster_status !== 'Primary') throw new Error(`${name} is cut off from most of its cluster`)
  if (status.wsrep_ready !== 'ON') throw new Error(`${name} is not ready: ${status.wsrep_local_state_comment}`)
  return {
    id: status.wsrep_gcomm_uuid ?? name,
    clusterId: status.wsrep_cluster_state_uuid ?? '',
    clusterSize: Number(status.wsrep_cluster_size),
    isSynced: status.wsrep_local_state_comment === 'Synced',
  }
}
