import { BadRequest, NoSpace, route, type Route } from '@notewarden/platform'
import { ContentType, successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { succeedOnClocks, type ClockedWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { findHeads, type ItemHead } from '../items/item-store'
import { NotesQuota } from '../quota/notes-quota'
import { keepStoredVersions } from '../revisions/history'
import { UsageChanges } from '../usage/usage'
import { lockJoinedVault } from '../vaults/vault-store'

/** Holds the clocks of all who could change it. */
async function lockWritableNote(write: ClockedWrite, userUuid: string, itemUuid: string): Promise<ItemHead> {
  const refusal = new BadRequest('There is no such note that you may change.')
  const [seen] = await findHeads(write.transaction, [itemUuid])
  if (seen === undefined) throw refusal
  if (seen.scope_uuid === userUuid) await write.clocks.lockCaller(userUuid)
  else {
    const vault = await lockJoinedVault(write, seen.scope_uuid, userUuid).catch((error: unknown) => {
      throw error instanceof BadRequest ? refusal : error
    })
    if (vault.members.some((member) => member.user_uuid === userUuid && member.permission === 'read')) throw refusal
  }
  const [item] = await findHeads(write.transaction, [itemUuid])
  if (item?.scope_uuid !== seen.scope_uuid || item.deleted === 1 || item.content_type !== ContentType.Note) {
    throw refusal
  }
  return item
}

async function keepVersion(
  { accounts }: SyncingContext,
  write: ClockedWrite,
  userUuid: string,
  itemUuid: string,
): Promise<void> {
  const { transaction } = write
  const item = await lockWritableNote(write, userUuid, itemUuid)
  const usage = new UsageChanges()
  const quota = new NotesQuota(transaction, accounts, usage, userUuid)
  await keepStoredVersions({ transaction, usage, quota }, [item])
  await quota.letRevisionsGiveWay()
  const pin = 'UPDATE revisions SET pinned = 1 WHERE item_uuid = ? AND created_at = ?'
  if ((await transaction.run(pin, [itemUuid, item.updated_at])) === 0) {
    throw new NoSpace('The quota for notes has no room for this version.')
  }
  await usage.write(transaction)
}

export function keepingRoutes(context: SyncingContext): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v2/items/:itemUuid/revisions',
      summary: "Keep a note's present version in its history, where thinning passes it over",
      access: 'write',
      params: z.object({ itemUuid: uuidSchema }),
      answer: successSchema,
      handle: ({ caller, params }) =>
        succeedOnClocks(context, (write) => keepVersion(context, write, caller.userUuid, params.itemUuid)),
    }),
  ]
}
