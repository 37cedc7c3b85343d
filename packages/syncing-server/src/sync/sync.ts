import { NoSpace } from '@notewarden/platform'
import type { SyncRequest } from '@notewarden/protocol'
import { readClock } from '../clock/clock'
import { AFTER_EVERY_UUID } from '../items/item-index'
import { ENVELOPE_BYTES, type ItemRow } from '../items/item-store'
import type { Unsaved } from './batch'
import { isContested, withReplay } from './replay'
import { NO_RECORDS, changedRecords, type RecordPage, type Records } from './changed-records'
import { isVaultOnly, retrieve, sizeOf, type Page, type Retrieval } from './retrieve'
import { parseUploads, saveUploads } from './save'
import type { ParsedUpload, Save, SaveResult } from './save-step'
import type { SharedCommits } from './shared-commits'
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
  noSpace?: string
  /** The device has seen versions that a restore lost. */
  isAfterRestore: boolean
}

type Call = Save &
  Pick<Retrieval, 'userUuid' | 'request' | 'from'> & { uploads: ParsedUpload[]; sharedCommits: SharedCommits }

/** Field by field: V8 takes longer to spread an object and add to it than to answer the rest of an idle poll. */
function retrieveFor(call: Call, until: number, except: ReadonlySet<string>, takenBytes: number): Promise<Page> {
  const { context, userUuid, request, from, budget } = call
  return retrieve(context, { userUuid, request, from, budget, until, except, takenBytes })
}

/** `loadedBytes` is what the call has loaded already. */
async function save(call: Call, loadedBytes: number): Promise<SaveResult> {
  if (call.uploads.length > 0) return saveUploads(call, call.uploads, bytesOf(call.uploads) + loadedBytes)
  const clock = call.caller.clock ?? (await readClock(call.context.database, call.userUuid))
  return { saved: [], unsaved: [], clockBefore: clock, clockAfter: clock }
}

function bytesOf(uploads: readonly ParsedUpload[]): number {
  return uploads.reduce((sum, { bytes }) => sum + bytes, 0)
}

function answerBytesOf({ client, uploads }: Call, { saved, unsaved }: SaveResult): number {
  const repeated = new Set(unsaved.map(({ raw }) => raw))
  const ofSaved = client.isOldApp ? sizeOf(saved) : saved.length * ENVELOPE_BYTES
  const ofStored = sizeOf(unsaved.flatMap(({ stored }) => stored ?? []))
  return ofSaved + ofStored + bytesOf(uploads.filter(({ raw }) => repeated.has(raw)))
}

function restAfter(time: number): NonNullable<Page['rest']> {
  return { after: { updated_at: time, uuid: AFTER_EVERY_UUID }, completeUntil: time }
}

/** Neither token passes a change that has not been delivered. */
function issueTokens(page: Page, records: RecordPage, { clockBefore, clockAfter }: SaveResult): Tokens {
  const recordsDueAfter = records.completeUntil
  if (page.rest === undefined && recordsDueAfter === undefined) return { sync_token: toSyncToken(clockAfter) }
  const { from, rest = restAfter(clockBefore) } = page
  const after = { updated_at: rest.after.updated_at, uuid: rest.after.uuid }
  const ownWrites = withOwnWrite(from.ownWrites, clockBefore, clockAfter)
  return {
    sync_token: toSyncToken(Math.min(rest.completeUntil, recordsDueAfter ?? Infinity)),
    cursor_token: toCursorToken({ ...from, after, ownWrites, recordsAfter: clockAfter, recordsDueAfter }),
  }
}

function conflictedUuids({ unsaved }: SaveResult): string[] {
  return unsaved.flatMap(({ type, stored }) => (type === 'sync_conflict' && stored ? [stored.uuid] : []))
}

/** A device without a token may hold anything, so it is shown what its uploads replace. The app keeps both texts. */
async function retrieveThenSave(call: Call): Promise<[Page, SaveResult]> {
  const until = await readClock(call.context.database, call.userUuid)
  const page = await retrieveFor(call, until, new Set(), bytesOf(call.uploads))
  const result = await save(call, sizeOf(page.items))
  const resent = result.saved.filter((row) => row.updated_at <= until).map(({ uuid }) => uuid)
  const answered = new Set([...conflictedUuids(result), ...resent])
  const rest = page.rest ?? (result.clockBefore > until ? restAfter(until) : undefined)
  return [{ from: page.from, items: page.items.filter(({ uuid }) => !answered.has(uuid)), rest }, result]
}

async function saveThenRetrieve(call: Call): Promise<[Page, SaveResult]> {
  const result = await save(call, 0)
  const except = new Set([...result.saved.map(({ uuid }) => uuid), ...conflictedUuids(result)])
  return [await retrieveFor(call, result.clockBefore, except, answerBytesOf(call, result)), result]
}

async function recordsFor(call: Call, { from }: Page, { clockBefore }: SaveResult): Promise<RecordPage> {
  if (call.client.usesOldestApi) return NO_RECORDS
  return changedRecords(call.context, {
    userUuid: call.userUuid,
    after: from.recordsDueAfter ?? from.recordsAfter,
    until: clockBefore,
    // The apps drop the tokens of a vault-only sync, so its notifications would be handled again and again.
    withNotifications: !isVaultOnly(call.request),
    budget: call.budget,
  })
}

/**
 * The official apps show only the message of a failed sync, and take nothing from it. So a sync that lacks room fails
 * once it has nothing else to bring: they repeat it at once until then. They drop their token after a failure, and must
 * not download everything again for that.
 */
function refuseIfOnlyFull(
  { noSpace, saved, unsaved, retrieved, records, tokens }: SyncResult,
  hasToken: boolean,
): void {
  if (noSpace === undefined || saved.length + unsaved.length > 0) return
  const hasNews = [retrieved, ...Object.values(records)].some((list) => list.length > 0) || !!tokens.cursor_token
  if (!hasNews || !hasToken) throw new NoSpace(noSpace)
}

export async function sync(
  { context, caller, client, budget }: Save,
  request: SyncRequest,
  sharedCommits: SharedCommits,
): Promise<SyncResult> {
  const { userUuid } = caller
  const position = readPosition(request)
  const canKeepCopies = !caller.readOnly && !client.usesOldestApi && !isVaultOnly(request)
  const from = canKeepCopies ? await withReplay(context.lostSpans, userUuid, position) : position
  const uploads = await parseUploads({ context, caller, client, budget }, request.items ?? [])
  const call = { context, caller, client, budget, userUuid, request, from, uploads, sharedCommits }
  const uploadsWithoutToken = 'isNew' in from && uploads.length > 0
  const [page, saving] = uploadsWithoutToken ? await retrieveThenSave(call) : await saveThenRetrieve(call)
  const recordPage = await recordsFor(call, page, saving)
  const contested = page.items.filter((row) => isContested(page.from, row))
  const result = {
    records: recordPage.records,
    retrieved: page.items.filter((row) => !isContested(page.from, row)),
    saved: saving.saved,
    unsaved: [...saving.unsaved, ...contested.map((stored): Unsaved => ({ type: 'sync_conflict', raw: {}, stored }))],
    tokens: issueTokens(page, recordPage, saving),
    noSpace: saving.noSpace,
    isAfterRestore: page.from.replay !== undefined,
  }
  refuseIfOnlyFull(result, !uploadsWithoutToken)
  return result
}
