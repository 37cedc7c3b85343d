import { nowMicros, type Caller, type RequestBudget } from '@notewarden/platform'
import type { ConflictType, RawUpload } from '@notewarden/protocol'
import { writeOnClocks, type ClockedWrite, type Clocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { ciphertextBytes, type ItemHead, type ItemRow } from '../items/item-store'
import { keepStoredVersions, recordHistory, type ItemChange } from '../revisions/history'
import { isRevisionDue, isWorthKeeping } from '../revisions/revision-rules'
import { followMoves } from '../vaults/item-moves'
import { userUuidsOf, type MemberRow } from '../members/member-store'
import { applyUpload, needsStoredCiphertext } from './apply-upload'
import { isResend, judgeUpload, type Uploader } from './judge-upload'
import { MAX_LOADED_BYTES, maxItemBytes } from '../limits'
import { BudgetExhausted, lockStoredItems, type StoredItems } from './stored-items'
import { parseUpload, type Upload } from './upload'

export type Client = Pick<Uploader, 'usesOldestApi' | 'knowsVaults'> & { isOldApp?: boolean }

export interface Unsaved {
  type: ConflictType
  raw: RawUpload
  stored?: ItemRow
}

export interface SaveResult {
  saved: ItemRow[]
  unsaved: Unsaved[]
  /** The caller's clock. Between the two lie this call's writes and nothing else. */
  clockBefore: number
  clockAfter: number
}

class Batch {
  readonly saved: ItemRow[] = []
  readonly unsaved: Unsaved[] = []
  readonly changes: ItemChange[] = []
  /** Stored versions that this batch replaces, and that belong in the history. */
  readonly replaced: ItemHead[] = []
  private readonly lastChanges = new Map<string, ItemChange>()

  constructor(
    private readonly context: SyncingContext,
    private readonly caller: Caller,
    private readonly stored: StoredItems,
    private readonly clocks: Clocks,
  ) {}

  async add(raw: RawUpload, upload: Upload, uploader: Uploader): Promise<void> {
    const head = this.stored.head(upload.uuid)
    const refusal = judgeUpload(upload, head, uploader)
    let whole: ItemRow | undefined
    if (head !== undefined && (refusal?.showsStored ?? needsStoredCiphertext(upload))) {
      whole = await this.stored.whole(head)
      if (whole === undefined) return
    }

    if (refusal?.type === 'sync_conflict' && whole !== undefined && isResend(upload, whole)) {
      this.saved.push(whole)
      return
    }
    if (refusal !== undefined) {
      this.unsaved.push({ type: refusal.type, raw, stored: whole })
      return
    }

    // Old clients know a version by its millisecond. One that this batch made itself was never theirs to see.
    const isFirstChange = !this.lastChanges.has(upload.uuid)
    const time = head && isFirstChange ? this.clocks.tickInLaterMillisecond(head.updated_at) : this.clocks.tick()
    const row = applyUpload(upload, whole ?? head, this.caller, time)
    if (whole !== undefined && ciphertextBytes(row) > maxItemBytes(this.context.database)) {
      this.unsaved.push({ type: 'content_error', raw })
      return
    }
    this.record(head, row)
  }

  private record(before: ItemHead | undefined, after: ItemRow): void {
    const { settings } = this.context
    const now = nowMicros()
    if (before !== undefined && isWorthKeeping(before, after, settings, now)) {
      const earlierInBatch = this.lastChanges.get(after.uuid)
      if (earlierInBatch === undefined) this.replaced.push(before)
      else earlierInBatch.makesRevision = true
    }
    const change = { before, after, makesRevision: isRevisionDue(after, settings, now) }
    if (change.makesRevision) after.last_revision_at = now
    this.stored.put(after)
    this.changes.push(change)
    this.lastChanges.set(after.uuid, change)
    this.saved.push(after)
  }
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

/** One transaction for the conflict check, the items, their revisions and the clocks. */
export function saveUploads(
  context: SyncingContext,
  caller: Caller,
  client: Client,
  raws: readonly RawUpload[],
  budget: RequestBudget,
): Promise<SaveResult> {
  const { userUuid, readOnly } = caller
  const maxBytes = maxItemBytes(context.database)
  const parsed = raws.map((raw) => ({ raw, upload: parseUpload(raw, maxBytes, client.isOldApp) }))
  const uploads = parsed.flatMap(({ upload }) => (typeof upload === 'string' ? [] : [upload]))

  const save = async (write: ClockedWrite): Promise<SaveResult> => {
    const { stored, members } = await lockStoredItems(write, userUuid, uploads, budget)
    const clockBefore = write.clocks.ofCaller(userUuid)
    const own = members.filter((member) => member.user_uuid === userUuid)
    const permissionIn: Uploader['permissionIn'] = (uuid) =>
      own.find((member) => member.shared_vault_uuid === uuid)?.permission
    const uploader = { userUuid, readOnly, permissionIn, ...client }

    const batch = new Batch(context, caller, stored, write.clocks)
    for (const { raw, upload } of parsed) {
      if (typeof upload === 'string') batch.unsaved.push({ type: upload, raw })
      else await batch.add(raw, upload, uploader)
    }
    await keepStoredVersions(write.transaction, batch.replaced)
    await stored.write()
    await recordHistory(write.transaction, context.settings, batch.changes)

    await followMoves(write, batch.changes, members)
    announce(write, caller, batch.changes, members)

    const saved = batch.saved.sort((a, b) => a.updated_at - b.updated_at)
    return {
      saved,
      unsaved: batch.unsaved,
      clockBefore,
      clockAfter: write.clocks.issued ?? clockBefore,
    }
  }

  return writeOnClocks(context, save).catch(async (error: unknown) => {
    if (!(error instanceof BudgetExhausted)) throw error
    // After a claim this large, no further one has to wait.
    await budget.claim(MAX_LOADED_BYTES)
    return writeOnClocks(context, save)
  })
}
