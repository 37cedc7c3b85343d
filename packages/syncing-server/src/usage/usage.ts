import type { Entity, Reader, Transaction } from '@notewarden/platform'
import { ENVELOPE_BYTES, type ItemHead } from '../items/item-store'

/** What an account or a vault holds. Every write to items or revisions changes it in the same transaction. */
export interface UsageRow {
  scope_uuid: string
  /** Those that are not deleted, and their size. */
  items: number
  item_bytes: number
  /** What counts against the quota: every item, tombstones too, and every revision. */
  item_cost: number
  revision_cost: number
  /** The two costs on the day of an upgrade or an import. */
  brought: number
  /** The same on the day that a vault passed to its survivor, who was not asked, and is not charged for that much. */
  inherited: number
}

export const usageEntity: Entity<UsageRow> = {
  table: 'note_usage',
  primaryKey: ['scope_uuid'],
  columns: {
    scope_uuid: 'uuid',
    items: 'integer',
    item_bytes: 'integer',
    item_cost: 'integer',
    revision_cost: 'integer',
    brought: 'integer',
    inherited: 'integer',
  },
}

export type CountedItem = Pick<ItemHead, 'scope_uuid' | 'deleted' | 'size' | 'key_system_identifier'>

export interface CountedRevision {
  scope_uuid: string
  size?: number | null
}

/** Also the size of a revision that is made from it. */
export function costOf({ deleted, size, key_system_identifier }: Omit<CountedItem, 'scope_uuid'>): number {
  return size + deleted * ENVELOPE_BYTES + Buffer.byteLength(key_system_identifier ?? '')
}

/** Each account's own row, and those of the vaults that it owns. */
export function usagePaidBy(reader: Reader, userUuids: readonly string[]): Promise<(UsageRow & { payer: string })[]> {
  return reader.all(
    `SELECT u.*, u.scope_uuid AS payer FROM note_usage u WHERE scope_uuid IN (?) UNION ALL
     SELECT u.*, v.user_uuid FROM vaults v JOIN note_usage u ON u.scope_uuid = v.uuid WHERE v.user_uuid IN (?)`,
    [userUuids, userUuids],
  )
}

function amountsOf(change: UsageRow): number[] {
  return [change.items, change.item_bytes, change.item_cost, change.revision_cost]
}

/** In the order of their scopes, against deadlocks. Only what has grown may make a row, and that takes one statement. */
export async function writeUsage(transaction: Transaction, all: readonly UsageChanges[]): Promise<void> {
  const changes = all
    .flatMap(({ byScope }) => [...byScope.values()])
    .filter((change) => amountsOf(change).some((amount) => amount !== 0))
    .sort((a, b) => (a.scope_uuid < b.scope_uuid ? -1 : 1))
  const grown: UsageRow[] = []
  for (const change of changes) {
    if (amountsOf(change).every((amount) => amount >= 0)) {
      grown.push(change)
      continue
    }
    await transaction.insert(usageEntity, grown.splice(0), 'add')
    await transaction.run(
      `UPDATE note_usage SET items = items + ?, item_bytes = item_bytes + ?, item_cost = item_cost + ?,
         revision_cost = revision_cost + ? WHERE scope_uuid = ?`,
      [...amountsOf(change), change.scope_uuid],
    )
  }
  await transaction.insert(usageEntity, grown, 'add')
  for (const { byScope } of all) byScope.clear()
}

/** What one transaction adds and removes. */
export class UsageChanges {
  readonly byScope = new Map<string, UsageRow>()

  countItem(item: CountedItem, sign: 1 | -1): void {
    const change = this.of(item.scope_uuid)
    change.items += sign * (1 - item.deleted)
    change.item_bytes += sign * item.size
    change.item_cost += sign * costOf(item)
  }

  countRevision({ scope_uuid, size }: CountedRevision, sign: 1 | -1): void {
    this.of(scope_uuid).revision_cost += sign * (size ?? 0)
  }

  hasGrown(): boolean {
    return [...this.byScope.values()].some((change) => change.item_cost + change.revision_cost > 0)
  }

  /** For scopes that an import has just made. */
  asBrought(): UsageRow[] {
    return [...this.byScope.values()].map((row) => ({ ...row, brought: row.item_cost + row.revision_cost }))
  }

  write(transaction: Transaction): Promise<void> {
    return writeUsage(transaction, [this])
  }

  private of(scope_uuid: string): UsageRow {
    const change = this.byScope.get(scope_uuid)
    if (change !== undefined) return change
    const none = { scope_uuid, items: 0, item_bytes: 0, item_cost: 0, revision_cost: 0, brought: 0, inherited: 0 }
    this.byScope.set(scope_uuid, none)
    return none
  }
}

export async function withUsage<Result>(
  transaction: Transaction,
  work: (usage: UsageChanges) => Promise<Result>,
): Promise<Result> {
  const usage = new UsageChanges()
  const result = await work(usage)
  await usage.write(transaction)
  return result
}
