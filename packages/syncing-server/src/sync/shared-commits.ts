// Most saves are one edit of an account's own note. Those that wait together share a transaction and its statements.
import { Unavailable, errorCode, type Transaction } from '@notewarden/platform'
import { inThisTrace } from '@notewarden/platform/tracing'
import { Clocks, beginWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { findHeads, type ItemHead } from '../items/item-store'
import { SHARED_COMMIT } from '../limits'
import { Standings } from '../quota/standings'
import { beginStep, finishSteps, wellFormed } from './save-step'
import type { ParsedUpload, Save, SaveResult, Step } from './save-step'
import { StoredItems } from './stored-items'
import type { Upload } from './upload'

export interface SmallSave {
  save: Save
  uploads: readonly ParsedUpload[]
  answerBytes: number
}

interface Waiting extends SmallSave {
  userUuid: string
  items: Upload[]
  resolve: (result: SaveResult | undefined) => void
  reject: (error: unknown) => void
  /** A group's statements show in the trace of its first save. */
  lead: (group: Waiting[]) => Promise<void>
}

function isSmall(uploads: readonly ParsedUpload[]): boolean {
  const { count, bytes } = SHARED_COMMIT.each
  return uploads.length <= count && uploads.reduce((sum, upload) => sum + upload.bytes, 0) <= bytes
}

/** Whether it needs no other account's clock, and copies neither a history nor a large version. */
function keepsToItself({ userUuid, items }: Waiting, heads: readonly ItemHead[]): boolean {
  const isKnownCopy = ({ uuid }: Upload): boolean => heads.some((head) => head.uuid === uuid && head.duplicate_of)
  return (
    heads.every((head) => head.scope_uuid === userUuid && head.shared_vault_uuid === null) &&
    heads.reduce((sum, { size }) => sum + size, 0) <= SHARED_COMMIT.each.bytes &&
    items.every((item) => !item.duplicate_of || isKnownCopy(item))
  )
}

function keysOf({ userUuid, items }: Waiting): string[] {
  return [`account ${userUuid}`, ...items.map(({ uuid }) => uuid)]
}

export class SharedCommits {
  private waiting: Waiting[] = []
  private isBusy = false

  constructor(private readonly context: SyncingContext) {}

  /** Resolves to nothing if the save needs a transaction of its own. Then none of it has been written. */
  join({ save, uploads, answerBytes }: SmallSave): Promise<SaveResult | undefined> | undefined {
    if (!isSmall(uploads)) return undefined
    const items = wellFormed(uploads)
    if (items.some((item) => item.deleted || item.shared_vault_uuid)) return undefined
    return new Promise((resolve, reject) => {
      const lead = inThisTrace((group: Waiting[]) => this.commit(group))
      this.waiting.push({ save, uploads, answerBytes, userUuid: save.caller.userUuid, items, resolve, reject, lead })
      this.planNext()
    })
  }

  private planNext(): void {
    if (this.isBusy || this.waiting.length === 0) return
    this.isBusy = true
    // Lets the requests that have already arrived join the group.
    setImmediate(() => void this.runNext())
  }

  private async runNext(): Promise<void> {
    // An earlier group that was still waiting for its transaction may have taken them all.
    const first = this.waiting.shift()
    if (first !== undefined) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, SHARED_COMMIT.patienceMilliseconds)
        void first.lead([first]).then(() => {
          clearTimeout(timer)
          resolve()
        })
      })
    }
    this.isBusy = false
    this.planNext()
  }

  /** Locks keep nothing apart within one transaction, so no two of a group have an account or an item in common. */
  private fillUp(group: Waiting[]): void {
    const taken = new Set(group.flatMap(keysOf))
    this.waiting = this.waiting.filter((entry) => {
      if (group.length === SHARED_COMMIT.saves) return true
      const keys = keysOf(entry)
      if (keys.some((key) => taken.has(key))) return true
      for (const key of keys) taken.add(key)
      group.push(entry)
      return false
    })
  }

  private async commit(group: Waiting[]): Promise<void> {
    // If no transaction can begin, these all hear of it at once, and not one after another.
    this.fillUp(group)
    try {
      const steps = await this.context.database.transaction((transaction) => {
        // Those that came while the transaction waited for its turn.
        this.fillUp(group)
        return this.saveTogether(transaction, group)
      })
      for (const entry of group) entry.resolve(steps.get(entry)?.result)
    } catch (error) {
      // Any other failure may be the fault of one save, and must take no other with it.
      const isOutage = error instanceof Unavailable && errorCode(error.cause) !== 'ER_LOCK_WAIT_TIMEOUT'
      for (const entry of group) {
        if (isOutage) entry.reject(error)
        else entry.resolve(undefined)
      }
    }
  }

  private async saveTogether(transaction: Transaction, group: readonly Waiting[]): Promise<Map<Waiting, Step>> {
    const { context } = this
    const userUuids = group.map(({ userUuid }) => userUuid)
    const free = await Clocks.lockFree(transaction, context.accounts, userUuids)
    const itemUuids = group.flatMap(({ items }) => items.map(({ uuid }) => uuid))
    const allHeads = new Map((await findHeads(transaction, itemUuids)).map((head) => [head.uuid, head]))
    const standings = new Standings(transaction, context.accounts, userUuids)

    const steps = new Map<Waiting, Step>()
    for (const entry of group) {
      const { save, uploads, answerBytes, items } = entry
      const clocks = free.get(entry.userUuid)
      const heads = items.flatMap(({ uuid }) => allHeads.get(uuid) ?? [])
      if (clocks === undefined || !keepsToItself(entry, heads)) continue
      const stored = new StoredItems(transaction, save.budget, { bytes: answerBytes, hasLoaded: false }, heads)
      const write = beginWrite(context, transaction, clocks)
      steps.set(entry, await beginStep(save, write, uploads, { stored, members: [], standings }))
    }
    await finishSteps(transaction, [...steps.values()])
    await Clocks.advanceAll(transaction, [...free.values()])
    return steps
  }
}
