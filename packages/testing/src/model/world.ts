import { setTimeout as sleep } from 'node:timers/promises'
import type { Item } from '@notewarden/protocol'
import { dataOf, isConnectionCut } from '../http'
import type { TestServer } from '../test-server'
import { TestVault } from '../vaults'
import { Ledger } from './ledger'
import { ModelApp, type Delivery } from './model-app'

export const WORLD = { accounts: 3, devices: 6, vaults: 2 }

/** `place` is a vault's number, or null for the account's own notes. */
export type Change =
  | { kind: 'create'; place: number | null }
  | { kind: 'edit' | 'delete'; note: number }
  | { kind: 'move'; note: number; place: number | null }
  | { kind: 'start afresh' }

/** What one device does in a step. */
export interface Turn {
  device: number
  changes: Change[]
  limit: number
  delivery: Delivery
}

/** Requests may fail from `strike` on, until `mend` has resolved. */
export interface Mishap {
  afterMilliseconds: number
  prepare?: () => Promise<unknown>
  strike: () => Promise<unknown>
  mend: () => Promise<unknown>
}

/** Everything in a step happens at once. */
export interface Step {
  turns: Turn[]
  joinOrLeave?: { account: number; vault: number }
  clockBackSeconds?: number
  mishap?: Mishap
}

function at<Entry>(list: readonly Entry[], index: number): Entry {
  const entry = list[index]
  if (entry === undefined) throw new Error(`The world has no number ${index}.`)
  return entry
}

function describeItem({ uuid, content, shared_vault_uuid, updated_at_timestamp }: Item): string {
  return [uuid, content, shared_vault_uuid, updated_at_timestamp].join(' ')
}

/** New accounts with their devices and vaults, on a server that may have others. */
export class World {
  readonly ledger = new Ledger()
  private readonly apps: ModelApp[] = []
  private readonly vaults: TestVault[] = []

  private constructor(private readonly server: TestServer) {}

  static async create(server: TestServer): Promise<World> {
    const world = new World(server)
    for (let account = 0; account < WORLD.accounts; account++) {
      const devices = await server.signedInDevices(WORLD.devices / WORLD.accounts)
      world.apps.push(...devices.map((device) => new ModelApp(device, world.ledger)))
      if (account >= WORLD.vaults) continue
      const vault = await TestVault.create(at(devices, 0))
      world.vaults.push(vault)
      world.ledger.join(vault.owner.userUuid, vault.uuid)
    }
    for (let account = 0; account < WORLD.accounts; account++) await world.joinOrLeave({ account, vault: 0 })
    return world
  }

  async play({ turns, joinOrLeave, clockBackSeconds, mishap }: Step): Promise<void> {
    await mishap?.prepare?.()
    if (clockBackSeconds !== undefined) this.server.advanceClock(-clockBackSeconds)
    const membership = joinOrLeave && this.joinOrLeave(joinOrLeave)
    // The ledger must know who is a member.
    if (mishap) await membership
    const syncs = turns.map((turn) =>
      this.take(turn).catch((error: unknown) => {
        if (!mishap || !isConnectionCut(error)) throw error
      }),
    )
    const strike = mishap && sleep(mishap.afterMilliseconds).then(mishap.strike)
    await Promise.all([membership, strike, ...syncs])
    await mishap?.mend()
    this.ledger.pause()
  }

  /** Lets every device finish, and checks them and the ledger against the database. */
  async expectAgreement(): Promise<void> {
    // The first pass uploads what is left, and the second delivers it.
    for (const app of [...this.apps, ...this.apps]) {
      let hasMore = true
      while (hasMore) hasMore = await app.sync()
    }
    const stored = await this.storedItems()
    expect({ lostEdits: this.ledger.lostEdits(stored) }).toEqual({ lostEdits: [] })

    for (const [device, app] of this.apps.entries()) {
      const account = app.device.userUuid
      const readable = stored.filter((item) => !item.deleted && this.ledger.mayRead(account, item))
      const held = [...app.held.values()].filter(
        (item) => readable.some(({ uuid }) => uuid === item.uuid) || !this.ledger.missedMoveAndDeparture(account, item),
      )
      expect({ device, items: held.map(describeItem).sort() }).toEqual({
        device,
        items: readable.map(describeItem).sort(),
      })
    }
  }

  private async storedItems(): Promise<Item[]> {
    const accounts = this.apps.map(({ device }) => device.userUuid)
    const rows = await this.server.query(
      `SELECT uuid, content, deleted, shared_vault_uuid, updated_at AS updated_at_timestamp
       FROM items WHERE user_uuid IN (${accounts.map(() => '?').join()})`,
      accounts,
    )
    return rows.map((row) => ({ ...row, deleted: row.deleted === 1 }) as Item)
  }

  private async take({ device, changes, limit, delivery }: Turn): Promise<void> {
    const app = at(this.apps, device)
    const vaultAt = (place: number | null): string | null => (place === null ? null : at(this.vaults, place).uuid)
    for (const change of changes) {
      if (change.kind === 'create') app.create(vaultAt(change.place))
      else if (change.kind === 'move') app.change(change.note, { vault: vaultAt(change.place) })
      else if (change.kind === 'start afresh') app.forget()
      else app.change(change.note, { deleted: change.kind === 'delete' })
    }
    await app.sync(limit, delivery)
  }

  private async joinOrLeave(choice: NonNullable<Step['joinOrLeave']>): Promise<void> {
    const { device } = at(this.apps, (choice.account * WORLD.devices) / WORLD.accounts)
    const vault = at(this.vaults, choice.vault)
    if (device.userUuid === vault.owner.userUuid) return
    if (this.ledger.isMember(device.userUuid, vault.uuid)) {
      this.ledger.leave(device.userUuid, vault.uuid)
      dataOf(await vault.remove(device, device), 'Leaving')
    } else {
      this.ledger.join(device.userUuid, vault.uuid)
      await vault.add(device)
    }
  }
}
