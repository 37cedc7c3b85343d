import type { Transaction } from '@notewarden/platform'
import { ContentType, formatSize } from '@notewarden/protocol'
import type { AccountDirectory } from '../context'
import { deleteSomeRevisions } from '../revisions/revision-store'
import { costOf, type CountedItem, type UsageChanges, type UsageRow } from '../usage/usage'
import { Standings } from './standings'

/** A change of password saves a new key, and must not fail halfway because the account is full. */
const KEY_GRACE_BYTES = 256 * 1024
const KEY_TYPES: string[] = [ContentType.ItemsKey, ContentType.VaultItemsKey]

/** An account as it stood before this transaction. It pays for its own scope and for the vaults that it owns. */
interface Payer {
  uuid: string
  limit: number
  rows: UsageRow[]
  itemCost: number
  revisionCost: number
  /** Those of its scopes that this transaction has asked about. */
  scopes: Set<string>
}

type Cost = 'item_cost' | 'revision_cost'

function sumOf(rows: readonly UsageRow[], column: Cost | 'inherited'): number {
  return rows.reduce((sum, row) => sum + row[column], 0)
}

/**
 * The quota within one transaction, which holds the clock of everyone who pays. An item is refused only when the items
 * alone would not fit. Revisions never cause a refusal: the oldest give way.
 */
export class NotesQuota {
  private readonly payers = new Map<string, Payer>()

  constructor(
    private readonly transaction: Transaction,
    accounts: AccountDirectory,
    private readonly usage: UsageChanges,
    private readonly callerUuid: string,
    private readonly standings = new Standings(transaction, accounts),
  ) {}

  /** Why there is no room for this version, if there is none. One that is no larger always fits. */
  async refusalOf(
    before: CountedItem | undefined,
    after: CountedItem & { content_type: string },
  ): Promise<string | undefined> {
    const staysOwn = before?.scope_uuid === this.callerUuid && after.scope_uuid === this.callerUuid
    if (staysOwn && costOf(after) <= costOf(before)) return undefined
    const payer = await this.payerOf(after.scope_uuid)
    const hasPaid = before !== undefined && (await this.payerOf(before.scope_uuid)) === payer
    const growth = costOf(after) - (hasPaid ? costOf(before) : 0)
    const limit = payer.limit + (KEY_TYPES.includes(after.content_type) ? KEY_GRACE_BYTES : 0)
    if (growth <= 0 || payer.itemCost + this.added(payer, 'item_cost') + growth <= limit) return undefined
    if (payer.uuid === this.callerUuid && payer.limit > 0 && growth > payer.limit) {
      return `One note is larger than this account's whole quota of ${formatSize(payer.limit)}. Shorten it, or ask the server's operator for more.`
    }
    return payer.uuid === this.callerUuid
      ? `This account's quota of ${formatSize(payer.limit)} for notes is full. Delete notes for good, or ask the server's operator for more.`
      : "The quota for notes of a shared vault's owner is full. Delete notes in the vault, or tell its owner."
  }

  /** What can be added before revisions have to give way. */
  async freeBytes(scopeUuid: string): Promise<number> {
    return this.roomOf(await this.payerOf(scopeUuid))
  }

  /** Removes no more than this transaction has added, so that a lowered quota does not erase a history at once. */
  async letRevisionsGiveWay(): Promise<void> {
    if (!this.usage.hasGrown()) return
    for (const scopeUuid of this.usage.byScope.keys()) await this.payerOf(scopeUuid)
    for (const payer of new Set(this.payers.values())) {
      let excess = Math.min(this.addedInAll(payer), -this.roomOf(payer))
      if (excess <= 0) continue
      const written = [...payer.scopes].filter((uuid) => this.usage.byScope.has(uuid))
      // A vault's members can use up that vault's history, and never the rest of its owner's.
      const ownRows = payer.uuid === this.callerUuid ? payer.rows : []
      const others = ownRows.filter((row) => row.revision_cost > 0).map((row) => row.scope_uuid)
      for (const scopeUuid of new Set([...written, ...others])) excess -= await this.deleteOldest(scopeUuid, excess)
    }
  }

  private async deleteOldest(scopeUuid: string, bytes: number): Promise<number> {
    const oldest = { sql: 'scope_uuid = ? ORDER BY created_at, uuid', values: [scopeUuid] }
    let freed = 0
    for (let isDone = false; !isDone && freed < bytes;) {
      const step = await deleteSomeRevisions(this.transaction, this.usage, oldest, bytes - freed)
      freed += step.bytes
      isDone = step.isDone
    }
    return freed
  }

  private added({ scopes }: Payer, column: Cost): number {
    let sum = 0
    for (const uuid of scopes) sum += this.usage.byScope.get(uuid)?.[column] ?? 0
    return sum
  }

  private roomOf(payer: Payer): number {
    return payer.limit - payer.itemCost - payer.revisionCost - this.addedInAll(payer)
  }

  private addedInAll(payer: Payer): number {
    return this.added(payer, 'item_cost') + this.added(payer, 'revision_cost')
  }

  private async payerOf(scopeUuid: string): Promise<Payer> {
    const known = this.payers.get(scopeUuid)
    if (known !== undefined) return known
    const vault =
      scopeUuid === this.callerUuid
        ? undefined
        : await this.transaction.get<{ user_uuid: string }>('SELECT user_uuid FROM vaults WHERE uuid = ?', [scopeUuid])
    const uuid = vault?.user_uuid ?? scopeUuid
    const payer = this.payers.get(uuid) ?? (await this.readPayer(uuid))
    payer.scopes.add(scopeUuid)
    this.payers.set(uuid, payer).set(scopeUuid, payer)
    return payer
  }

  private async readPayer(uuid: string): Promise<Payer> {
    const { rows, limit } = await this.standings.of(uuid)
    return {
      uuid,
      rows,
      limit,
      itemCost: sumOf(rows, 'item_cost') - sumOf(rows, 'inherited'),
      revisionCost: sumOf(rows, 'revision_cost'),
      scopes: new Set([uuid]),
    }
  }
}
