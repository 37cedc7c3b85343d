import { ACCESS_TABLE, buildScene, defaultParams } from '../access'
import type { Attempt } from '../access/attempt'
import type { Scene } from '../access/scene'
import type { Operation } from '../api-description'
import type { TestServer } from '../test-server'
import type { Draft } from './requests'

export interface RouteRow {
  operation: Operation
  attempt: Attempt
}

/** Routes that destroy or lock something come late, so that the others find it there. */
function lateness({ operation, attempt }: RouteRow): number {
  return operation.method === 'DELETE' ? 2 : Number(attempt.arrange !== undefined)
}

/** At least one for every declared route, whether the access table knows it or not. */
export function rowsOf(operations: readonly Operation[]): RouteRow[] {
  return operations
    .flatMap((operation) => [ACCESS_TABLE[operation.name] ?? {}].flat().map((attempt) => ({ operation, attempt })))
    .sort((a, b) => lateness(a) - lateness(b))
}

async function workingDraft(scene: Scene, { operation, attempt }: RouteRow): Promise<Draft> {
  const actor = attempt.rightful?.(scene) ?? scene.victim
  const { params, query = {}, headers = {}, ...bodies } = (await attempt.request?.(scene, actor)) ?? {}
  const token = operation['x-access'] === 'admin' ? scene.server.adminToken : actor.token
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const)
  return {
    ...bodies,
    query,
    params: { ...defaultParams(scene), ...scene.params, ...params },
    headers: { authorization: `Bearer ${token}`, ...Object.fromEntries(named) },
  }
}

/** A request that works, in the earlier scene if that still serves. */
export async function prepareRow(
  server: TestServer,
  earlier: Scene | undefined,
  row: RouteRow,
): Promise<{ scene: Scene; draft: Draft }> {
  const isAlive = earlier !== undefined && (await earlier.victim.request('GET', '/v1/sessions')).status === 200
  const scene = isAlive ? earlier : await buildScene(server)
  try {
    await row.attempt.arrange?.(scene)
    return { scene, draft: await workingDraft(scene, row) }
  } catch (error) {
    if (!isAlive) throw error
    return prepareRow(server, undefined, row)
  }
}
