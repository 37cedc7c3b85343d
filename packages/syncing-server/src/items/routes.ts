import { NotFound, route, type Route } from '@notewarden/platform'
import { itemSchema, itemVersionSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { INTEGRITY_SHAPE, maxSyncBytes } from '../limits'
import { readableScopes } from '../members/member-store'
import { findMismatches } from './integrity'
import { findHeads, findItems } from './item-store'
import { toItem } from './wire'

export function itemRoutes({ database, settings }: SyncingContext): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/items/check-integrity',
      summary: "Compare a device's items with the server's",
      access: 'read',
      maxBodyBytes: maxSyncBytes(settings),
      maxShape: INTEGRITY_SHAPE,
      body: z.object({ integrityPayloads: z.array(itemVersionSchema).nullish() }),
      answer: z.object({ mismatches: z.array(itemVersionSchema) }),
      handle: async ({ caller, body, budget }) => ({
        mismatches: await findMismatches(database, caller.userUuid, body.integrityPayloads ?? [], budget),
      }),
    }),
    route({
      method: 'GET',
      path: '/v1/items/:itemUuid',
      summary: 'Get one item, or its tombstone',
      access: 'read',
      params: z.object({ itemUuid: uuidSchema }),
      answer: z.object({ item: itemSchema }),
      async handle({ caller, params: { itemUuid }, budget }) {
        // The integrity check ignores letter case, so its answer may spell a uuid differently.
        const heads = await findHeads(database, [itemUuid, itemUuid.toLowerCase(), itemUuid.toUpperCase()])
        const scopes = await readableScopes(database, caller.userUuid)
        const readable = heads.filter((head) => scopes.includes(head.scope_uuid))
        const head = readable.find(({ uuid }) => uuid === itemUuid) ?? readable[0]
        await budget.claim(head?.size ?? 0)
        const [row] = head === undefined ? [] : await findItems(database, [head.uuid])
        // It may have moved during the wait.
        if (row === undefined || !scopes.includes(row.scope_uuid)) throw new NotFound('There is no such item.')
        return { item: toItem(row) }
      },
    }),
  ]
}
