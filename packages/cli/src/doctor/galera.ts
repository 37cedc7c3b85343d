import {
  NODE_STATUS,
  collect,
  describeMysqlPlace,
  eachNode,
  errorMessage,
  freezeMysql,
  mysqlOptions,
  readNodeStatus,
} from '@notewarden/platform'
import type { MysqlTarget, Settings, StatusRow } from '@notewarden/platform'
import { ok, warn, type Finding } from './findings'

const NODES_FOR_A_MAJORITY = 3

async function checkNode(node: MysqlTarget, listed: number): Promise<Finding> {
  const name = describeMysqlPlace(node)
  try {
    const view = await freezeMysql(node, 'Start that node, or take it out of DB_HOST.')
    const rows = await collect(view.rows<StatusRow>(NODE_STATUS)).finally(() => view.close())
    const { clusterSize, isSynced } = readNodeStatus(name, rows)
    if (clusterSize < listed) {
      return warn(`${name} is in a cluster of ${clusterSize}, and DB_HOST names ${listed}: let the others join it.`)
    }
    if (clusterSize < NODES_FOR_A_MAJORITY) {
      return warn(`${name} is in a cluster of ${clusterSize}, which stops when one dies: add a node or an arbitrator.`)
    }
    if (!isSynced) return warn(`${name} is catching up, or helping another node to: look again in a while.`)
    return ok(`${name} is in step with a cluster of ${clusterSize}.`)
  } catch (error) {
    return warn(`${name} is left out. ${errorMessage(error)}`)
  }
}

/** Another node answers in a failed one's place, so nothing here is a failure. */
export function checkCluster(settings: Settings): Promise<Finding[]> | Finding[] {
  const nodes = settings.DB_TYPE === 'mysql' ? eachNode(mysqlOptions(settings)) : []
  return nodes.length > 1 ? Promise.all(nodes.map((node) => checkNode(node, nodes.length))) : []
}
