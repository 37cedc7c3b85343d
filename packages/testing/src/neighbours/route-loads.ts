import type { Scene } from '../access/scene'
import { ApiDescription } from '../api-description'
import type { Fields } from '../device'
import { toWire, type Draft, type WireRequest } from '../fuzz/requests'
import { prepareRow, rowsOf } from '../fuzz/scenes'
import type { TestServer } from '../test-server'
import { extremeBodiesOf } from './extreme-bodies'

/** Just under Node's limit for the head of a request. */
const LONGEST_QUERY = { unknown: 'a'.repeat(12_000) }

export interface RouteLoad {
  route: string
  name: string
  isTooMuch: boolean
  wire: WireRequest
}

/** Every extreme body for every route that the server declares, each in a scene where its request would work. */
export async function* routeLoads(server: TestServer, only = /./): AsyncGenerator<RouteLoad> {
  const seen = new Set<string>()
  let scene: Scene | undefined
  for (const row of rowsOf((await ApiDescription.of(server)).operations)) {
    const { operation } = row
    if (seen.has(operation.name)) continue
    seen.add(operation.name)
    for (const body of extremeBodiesOf(operation)) {
      if (!only.test(`${operation.name}, ${body.name}`)) continue
      const prepared: { scene: Scene; draft: Draft } = await prepareRow(server, scene, row)
      scene = prepared.scene
      const { draft } = prepared
      const rawBody = Buffer.from(body.make((draft.body ?? {}) as Fields))
      const wire = toWire(operation, { ...draft, query: { ...draft.query, ...LONGEST_QUERY }, rawBody })
      yield { route: operation.name, name: body.name, isTooMuch: body.isTooMuch === true, wire }
    }
  }
}
