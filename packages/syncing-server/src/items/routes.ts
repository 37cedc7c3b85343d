import { NotFound, route, type Route } from '@notewarden/platform'
import { itemSchema, itemVersionSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { maxSyncBytes } from '../sync/limits'
import { readableScopes } from '../vaults/member-store'
import { findMismatches } from './integrity'
import { findItems } from './item-store'
import { toItem } from './wire'

export function itemRoutes({ database, settings }: SyncingContext): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/items/check-integrity',
      summary: "Compare a device's items with the server's",
      access: 'read',
      maxBodyBytes: maxSyncBytes(settings),
      body: z.object({ integrityPayloads: z.array(itemVersionSchema).nullish() }),
      answer: z.object({ mismatches: z.array(itemVersionSchema) }),
      handle: async ({ caller, body }) => ({
        mismatches: await findMismatches(database, caller.userUuid, body.integrityPayloads ?? []),
      }),
    }),
    route({
      method: 'GET',
      path: '/v1/items/:itemUuid',
      summary: 'Get one item, or its tombstone',
      access: 'read',
      params: z.object({ itemUuid: uuidSchema }),
      answer: z.object({ item: itemSchema }),
      async handle({ caller, params: { itemUuid } }) {
        // The integrity check ignores letter case, so its answer may spell a uuid differently.
        const rows = await findItems(database, [itemUuid, itemUuid.toLowerCase(), itemUuid.toUpperCase()])
        const scopes = await readableScopes(database, caller.userUuid)
        const readable = rows.filter((row) => scopes.includes(row.scope_uuid))
        const row = readable.find(({ uuid }) => uuid === itemUuid) ?? readable[0]
        if (row === undefined) throw new NotFound('There is no such item.')
        return { item: toItem(row) }
      },
    }),
  ]
}
