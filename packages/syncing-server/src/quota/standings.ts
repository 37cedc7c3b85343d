import type { Transaction } from '@notewarden/platform'
import type { AccountDirectory } from '../context'
import { usagePaidBy, type UsageRow } from '../usage/usage'

/** An account's limit, and the usage of the scopes that it pays for. */
export interface Standing {
  limit: number
  rows: UsageRow[]
}

/** Accounts as they stood before a transaction. Those that it expects to need are read together with the first. */
export class Standings {
  private readonly known = new Map<string, Standing>()

  constructor(
    private readonly transaction: Transaction,
    private readonly accounts: AccountDirectory,
    private readonly expected: readonly string[] = [],
  ) {}

  async of(userUuid: string): Promise<Standing> {
    const known = this.known.get(userUuid)
    if (known !== undefined) return known
    await this.read([...new Set([userUuid, ...this.expected])].filter((uuid) => !this.known.has(uuid)))
    return this.of(userUuid)
  }

  private async read(userUuids: readonly string[]): Promise<void> {
    const usage = await usagePaidBy(this.transaction, userUuids)
    const brought = new Map(userUuids.map((uuid) => [uuid, 0]))
    for (const row of usage) brought.set(row.payer, (brought.get(row.payer) ?? 0) + row.brought)
    const limits = await this.accounts.notesQuotasOf(this.transaction, brought)
    for (const uuid of userUuids) {
      const limit = limits.get(uuid) ?? 0
      this.known.set(uuid, {
        limit: limit === -1 ? Infinity : limit,
        rows: usage.filter(({ payer }) => payer === uuid),
      })
    }
  }
}
