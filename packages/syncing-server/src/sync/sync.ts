import type { Caller, RequestBudget } from '@notewarden/platform'
import type { SyncRequest } from '@notewarden/protocol'
import { readClock } from '../clock/clock'
import type { SyncingContext } from '../context'
import { AFTER_EVERY_UUID } from '../items/item-index'
import type { ItemRow } from '../items/item-store'
import { isContested, withReplay } from './replay'
import { changedRecords, type Records } from './changed-records'
import { isVaultOnly, retrieve, type Page, type Retrieval } from './retrieve'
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
  records: Records
  tokens: Tokens
  /** The device has seen versions that a restore lost. */
  isAfterRestore: boolean
}

type Call = Pick<Retrieval, 'userUuid' | 'request' | 'from' | 'budget'> & { context: SyncingContext }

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
    cursor_token: toCursorToken({ ...from, after, ownWrites, recordsAfter: clockAfter }),
  }
}

function conflictedUuids({ unsaved }: SaveResult): string[] {
  return unsaved.flatMap(({ type, stored }) => (type === 'sync_conflict' && stored ? [stored.uuid] : []))
}

/** A device without a token may hold anything, so it is shown what its uploads replace. The app keeps both texts. */
async function retrieveThenSave(call: Call, save: () => Promise<SaveResult>): Promise<[Page, SaveResult]> {
  const until = await readClock(call.context.database, call.userUuid)
  const page = await retrieve(call.context, { ...call, until, except: new Set() })
  const result = await save()
  const resent = result.saved.filter((row) => row.updated_at <= until).map(({ uuid }) => uuid)
  const answered = new Set([...conflictedUuids(result), ...resent])
  const between = { after: { updated_at: until, uuid: AFTER_EVERY_UUID }, completeUntil: until }
  const rest = page.rest ?? (result.clockBefore > until ? between : undefined)
  return [{ from: page.from, items: page.items.filter(({ uuid }) => !answered.has(uuid)), rest }, result]
}

async function saveThenRetrieve(call: Call, save: () => Promise<SaveResult>): Promise<[Page, SaveResult]> {
  const result = await save()
  const except = new Set([...result.saved.map(({ uuid }) => uuid), ...conflictedUuids(result)])
  return [await retrieve(call.context, { ...call, until: result.clockBefore, except }), result]
}

export async function sync(
  context: SyncingContext,
  caller: Caller,
  client: Client,
  request: SyncRequest,
  budget: RequestBudget,
): Promise<SyncResult> {
  const { userUuid } = caller
  const position = readPosition(request)
  const canKeepCopies = !caller.readOnly && !client.usesOldestApi && !isVaultOnly(request)
  const from = canKeepCopies ? await withReplay(context.lostSpans, userUuid, position) : position
  const call = { context, userUuid, request, from, budget }
  const uploads = request.items ?? []
  const save = (): Promise<SaveResult> =>
    uploads.length > 0 ? saveUploads(context, caller, client, uploads, budget) : saveNothing(context, userUuid)
  const uploadsWithoutToken = 'isNew' in from && uploads.length > 0
  const [page, result] = uploadsWithoutToken ? await retrieveThenSave(call, save) : await saveThenRetrieve(call, save)
  // The apps drop the tokens of a vault-only sync, so its notifications would be handled again and again.
  const withNotifications = !isVaultOnly(request)
  const records = await changedRecords(context, {
    userUuid,
    after: page.from.recordsAfter,
    until: result.clockBefore,
    withNotifications,
    budget,
  })
  const contested = page.items.filter((row) => isContested(page.from, row))
  return {
    records,
    retrieved: page.items.filter((row) => !isContested(page.from, row)),
    saved: result.saved,
    unsaved: [...result.unsaved, ...contested.map((stored): Unsaved => ({ type: 'sync_conflict', raw: {}, stored }))],
    tokens: issueTokens(page, result),
    isAfterRestore: page.from.replay !== undefined,
  }
}
