import { nowMicros, type Caller } from '@notewarden/platform'
import type { ConflictType, RawUpload } from '@notewarden/protocol'
import type { Clocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { ENVELOPE_BYTES, type ItemHead, type ItemRow } from '../items/item-store'
import { maxItemBytes } from '../limits'
import type { NotesQuota } from '../quota/notes-quota'
import type { ItemChange } from '../revisions/history'
import { isRevisionDue, isWorthKeeping } from '../revisions/revision-rules'
import type { UsageChanges } from '../usage/usage'
import { applyUpload, needsStoredCiphertext } from './apply-upload'
import { isResend, judgeUpload, type Uploader } from './judge-upload'
import type { StoredItems } from './stored-items'
import type { Upload } from './upload'

export interface Unsaved {
  type: ConflictType
  raw: RawUpload
  stored?: ItemRow
}

interface BatchParts {
  caller: Caller
  uploader: Uploader
  stored: StoredItems
  clocks: Clocks
  usage: UsageChanges
  quota: NotesQuota
}

/** The uploads of one transaction, judged in their order. */
export class Batch {
  readonly saved: ItemRow[] = []
  readonly unsaved: Unsaved[] = []
  readonly changes: ItemChange[] = []
  /** Stored versions that this batch replaces, and that belong in the history. */
  readonly replaced: ItemHead[] = []
  /** Why uploads were left without an answer. A conflict would make the apps give up the edit. */
  noSpace: string | undefined
  private readonly lastChanges = new Map<string, ItemChange>()

  constructor(
    private readonly context: SyncingContext,
    private readonly parts: BatchParts,
  ) {}

  async add(raw: RawUpload, upload: Upload): Promise<void> {
    const { caller, uploader, stored, clocks, quota } = this.parts
    const head = stored.head(upload.uuid)
    const refusal = judgeUpload(upload, head, uploader)
    let whole: ItemRow | undefined
    if (head !== undefined && (refusal?.showsStored ?? needsStoredCiphertext(upload))) {
      whole = await stored.whole(head)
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

    const draft = applyUpload(upload, whole ?? head, caller)
    if (whole !== undefined && draft.size - ENVELOPE_BYTES > maxItemBytes(this.context.database)) {
      this.unsaved.push({ type: 'content_error', raw })
      return
    }
    const noSpace = await quota.refusalOf(head, draft)
    // Deleting a note that was never taken must work, and needs no tombstone.
    const isOnlyAcknowledged = noSpace !== undefined && head === undefined && draft.deleted === 1
    if (noSpace !== undefined && !isOnlyAcknowledged) {
      this.noSpace ??= noSpace
      return
    }

    // Old clients know a version by its millisecond. One that this batch made itself was never theirs to see.
    const isFirstChange = !this.lastChanges.has(upload.uuid)
    const time = head && isFirstChange ? clocks.tickInLaterMillisecond(head.updated_at) : clocks.tick()
    const row = Object.assign(draft, { created_at: upload.created_at ?? head?.created_at ?? time, updated_at: time })
    if (isOnlyAcknowledged) this.saved.push(row)
    else this.record(head, row)
  }

  private record(before: ItemHead | undefined, after: ItemRow): void {
    const { settings } = this.context
    const { stored, usage } = this.parts
    const now = nowMicros()
    if (before !== undefined && isWorthKeeping(before, after, settings, now)) {
      const earlierInBatch = this.lastChanges.get(after.uuid)
      if (earlierInBatch === undefined) this.replaced.push(before)
      else earlierInBatch.makesRevision = true
    }
    const change = { before, after, makesRevision: isRevisionDue(after, settings, now) }
    if (change.makesRevision) after.last_revision_at = now
    if (before !== undefined) usage.countItem(before, -1)
    usage.countItem(after, 1)
    stored.put(after)
    this.changes.push(change)
    this.lastChanges.set(after.uuid, change)
    this.saved.push(after)
  }
}
