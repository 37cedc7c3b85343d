import { firstSliceOf, letOthersIn, type Caller, type RequestBudget, type Transaction } from '@notewarden/platform'
import type { ConflictType, RawUpload } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { ENVELOPE_BYTES, type ItemHead, type ItemRow } from '../items/item-store'
import { STEP } from '../limits'
import { userUuidsOf, type MemberRow } from '../members/member-store'
import { NotesQuota } from '../quota/notes-quota'
import type { Standings } from '../quota/standings'
import { historyWorkOf, keepStoredVersions, recordHistory, type ItemChange } from '../revisions/history'
import { UsageChanges, writeUsage } from '../usage/usage'
import { followMoves } from '../vaults/item-moves'
import { Batch, type Unsaved } from './batch'
import type { Uploader } from './judge-upload'
import { StoredItems } from './stored-items'
import type { Upload } from './upload'

export type Client = Pick<Uploader, 'usesOldestApi' | 'knowsVaults'> & { isOldApp?: boolean }

export interface ParsedUpload {
  raw: RawUpload
  upload: Upload | ConflictType
  bytes: number
}

export interface SaveResult {
  saved: ItemRow[]
  unsaved: Unsaved[]
  noSpace?: string
  /** The caller's clock. Between the two lie writes of this call and nothing else. */
  clockBefore: number
  clockAfter: number
}

export interface Save {
  context: SyncingContext
  caller: Caller
  client: Client
  budget: RequestBudget
}

/** What a step works on, once its clocks are locked. */
export interface Locked {
  stored: StoredItems
  members: MemberRow[]
  standings?: Standings
}

export interface Step {
  result: SaveResult
  /** How many of the uploads it took. */
  handled: number
  stored: StoredItems
  usage: UsageChanges
}

export function wellFormed(uploads: readonly ParsedUpload[]): Upload[] {
  return uploads.flatMap(({ upload }) => (typeof upload === 'string' ? [] : [upload]))
}

function announce(
  { push }: ClockedWrite,
  { userUuid, sessionUuid }: Caller,
  changes: readonly ItemChange[],
  members: readonly MemberRow[],
): void {
  const timestamp = changes.at(-1)?.after.updated_at
  if (timestamp === undefined) return
  const scopes = new Set(changes.map(({ after }) => after.scope_uuid))
  const readers = new Set([userUuid, ...userUuidsOf(members.filter((member) => scopes.has(member.shared_vault_uuid)))])
  push([...readers], { type: 'ITEMS_CHANGED_ON_SERVER', payload: { userUuid, sessionUuid, timestamp } }, sessionUuid)
}

/** A small upload can replace a large item, or move one and so tell many members. */
function workOf({ upload, bytes }: ParsedUpload, head: ItemHead | undefined, members: number): number {
  if (head === undefined || typeof upload === 'string') return bytes
  return bytes + head.size + (head.shared_vault_uuid === upload.shared_vault_uuid ? 0 : members * ENVELOPE_BYTES)
}

/** Judges the first of the uploads and writes their history. `finishSteps` writes the items and their usage. */
export async function beginStep(
  { context, caller, client }: Save,
  write: ClockedWrite,
  waiting: readonly ParsedUpload[],
  { stored, members, standings }: Locked,
): Promise<Step> {
  const { transaction, clocks } = write
  const { userUuid, readOnly } = caller
  const clockBefore = clocks.ofCaller(userUuid)
  const own = members.filter((member) => member.user_uuid === userUuid)
  const permissions = new Map(own.map((member) => [member.shared_vault_uuid, member.permission]))
  const uploader = { userUuid, readOnly, permissionIn: (uuid: string) => permissions.get(uuid), ...client }

  const usage = new UsageChanges()
  const quota = new NotesQuota(transaction, context.accounts, usage, userUuid, standings)
  const batch = new Batch(context, { caller, uploader, stored, clocks, usage, quota })
  const step = firstSliceOf(waiting, STEP, (parsed) =>
    workOf(parsed, typeof parsed.upload === 'string' ? undefined : stored.head(parsed.upload.uuid), members.length),
  )
  let handled = 0
  let revisions = 0
  for (const { raw, upload } of step) {
    await letOthersIn()
    const earlierChanges = batch.changes.length
    if (typeof upload === 'string') batch.unsaved.push({ type: upload, raw })
    else await batch.add(raw, upload)
    handled++
    const change = batch.changes[earlierChanges]
    if (change !== undefined) revisions += await historyWorkOf(transaction, change)
    if (revisions >= STEP.count) break
  }
  const history = { transaction, usage, quota }
  await keepStoredVersions(history, batch.replaced)
  await recordHistory(context, history, batch.changes)
  await followMoves(context, write, usage, batch.changes, members)
  await quota.letRevisionsGiveWay()
  announce(write, caller, batch.changes, members)

  const { saved, unsaved, noSpace } = batch
  const clockAfter = clocks.issued ?? clockBefore
  return { result: { saved, unsaved, noSpace, clockBefore, clockAfter }, handled, stored, usage }
}

export async function finishSteps(transaction: Transaction, steps: readonly Step[]): Promise<void> {
  await StoredItems.writeAll(
    transaction,
    steps.map(({ stored }) => stored),
  )
  await writeUsage(
    transaction,
    steps.map(({ usage }) => usage),
  )
}
