import type { RequestBudget, Transaction } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import { findHeads, findItems, itemEntity, type ItemHead, type ItemRow } from '../items/item-store'
import { fellowMembers, type MemberRow } from '../members/member-store'
import { MAX_LOADED_BYTES } from '../limits'
import type { Upload } from './upload'

/** Ends a transaction, which must not wait for memory while it holds locks. */
export class BudgetExhausted extends Error {}

/** What a call holds in memory so far. It may always load one item, so that it gets somewhere. */
export interface Loading {
  bytes: number
  hasLoaded: boolean
}

/** The items that one batch touches, as they stand after its uploads so far. */
export class StoredItems {
  private readonly heads: Map<string, ItemHead>
  private readonly rows = new Map<string, ItemRow>()
  private readonly changed = new Map<string, ItemRow>()

  constructor(
    private readonly transaction: Transaction,
    private readonly budget: RequestBudget,
    private readonly loading: Loading,
    heads: readonly ItemHead[],
  ) {
    this.heads = new Map(heads.map((head) => [head.uuid, head]))
  }

  head(uuid: string): ItemHead | undefined {
    return this.rows.get(uuid) ?? this.heads.get(uuid)
  }

  /** Undefined once the call has used its share of memory. */
  async whole({ uuid, size }: ItemHead): Promise<ItemRow | undefined> {
    if (this.loading.hasLoaded && this.loading.bytes + size > MAX_LOADED_BYTES) return undefined
    if (!this.budget.tryClaim(size)) throw new BudgetExhausted()
    this.loading.bytes += size
    this.loading.hasLoaded = true
    const row = this.rows.get(uuid) ?? (await findItems(this.transaction, [uuid]))[0]
    if (row !== undefined) this.rows.set(uuid, row)
    return row
  }

  put(row: ItemRow): void {
    this.rows.set(row.uuid, row)
    this.changed.set(row.uuid, row)
  }

  static async writeAll(transaction: Transaction, all: readonly StoredItems[]): Promise<void> {
    const changed = (existed: boolean): ItemRow[] =>
      all.flatMap(({ changed, heads }) => [...changed.values()].filter(({ uuid }) => heads.has(uuid) === existed))
    // A plain insert fails if another account takes the uuid meanwhile, and the transaction is judged again.
    await transaction.insert(itemEntity, changed(false))
    await transaction.insert(itemEntity, changed(true), 'replace')
  }
}

function vaultsOf(items: readonly { shared_vault_uuid: string | null }[]): string[] {
  return [...new Set(items.flatMap((item) => item.shared_vault_uuid ?? []))]
}

/** Locks the clock of everyone who can see the items, and reads until nobody new turns up. */
export async function lockStoredItems(
  { transaction, clocks }: ClockedWrite,
  userUuid: string,
  uploads: readonly Upload[],
  budget: RequestBudget,
  loading: Loading,
): Promise<{ stored: StoredItems; members: MemberRow[] }> {
  const lock = (members: MemberRow[]): Promise<boolean> =>
    clocks.lock([userUuid, ...members.map((member) => member.user_uuid)])
  await lock(await fellowMembers(transaction, userUuid, vaultsOf(uploads)))
  for (;;) {
    const heads = await findHeads(
      transaction,
      uploads.map(({ uuid }) => uuid),
    )
    const members = await fellowMembers(transaction, userUuid, vaultsOf([...uploads, ...heads]))
    if (!(await lock(members))) return { stored: new StoredItems(transaction, budget, loading, heads), members }
  }
}
