import type { Caller } from '@notewarden/platform'
import type { SyncRequest } from '@notewarden/protocol'
import { readClock } from '../clock/clock'
import type { SyncingContext } from '../context'
import type { ItemRow } from '../items/item-store'
import { retrieve, type Page } from './retrieve'
import { saveUploads, type Client, type SaveResult, type Unsaved } from './save'
import { readPosition, toCursorToken, toSyncToken, withOwnWrite } from './tokens'

interface Tokens {
  sync_token: string
  cursor_token?: string
}

export interface SyncResult {
  retrieved: ItemRow[]
  saved: ItemRow[]
  unsaved: Unsaved[]
  tokens: Tokens
}

async function saveNothing({ database }: SyncingContext, userUuid: string): Promise<SaveResult> {
  const clock = await readClock(database, userUuid)
  return { saved: [], unsaved: [], clockBefore: clock, clockAfter: clock }
}

/** Neither token passes a change that has not been delivered. */
function issueTokens({ from, rest }: Page, { clockBefore, clockAfter }: SaveResult): Tokens {
  if (rest === undefined) return { sync_token: toSyncToken(clockAfter) }
  const after = { updated_at: rest.after.updated_at, uuid: rest.after.uuid }
  const ownWrites = withOwnWrite(from.ownWrites, clockBefore, clockAfter)
  return {
    sync_token: toSyncToken(rest.completeUntil),
    cursor_token: toCursorToken({ after, ownWrites, firstSync: from.firstSync, recordsAfter: clockAfter }),
  }
}

export async function sync(
  context: SyncingContext,
  caller: Caller,
  client: Client,
  request: SyncRequest,
): Promise<SyncResult> {
  const { userUuid } = caller
  const from = readPosition(request)
  const save = await (request.items?.length
    ? saveUploads(context, caller, client, request.items)
    : saveNothing(context, userUuid))
  const { saved, unsaved } = save

  const conflicted = unsaved.flatMap(({ type, stored }) => (type === 'sync_conflict' && stored ? [stored] : []))
  const except = new Set([...saved, ...conflicted].map(({ uuid }) => uuid))
  const page = await retrieve(context, { userUuid, request, from, until: save.clockBefore, except })
  return { retrieved: page.items, saved, unsaved, tokens: issueTokens(page, save) }
}
