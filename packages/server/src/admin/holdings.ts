import type { HoldingsReader } from '@notewarden/auth'
import { createFilesReader } from '@notewarden/files'
import { createSyncingReader } from '@notewarden/syncing-server'

export function createHoldingsReader(): HoldingsReader {
  const syncing = createSyncingReader()
  const files = createFilesReader()
  return {
    async byAccount(reader, userUuids) {
      const vaults = await syncing.vaultsWithOwners(reader, userUuids)
      const owners = new Map(vaults.map(({ uuid, user_uuid }) => [uuid, user_uuid]))
      const scopes = [...userUuids, ...owners.keys()]
      const nothing = { items: 0, itemBytes: 0, fileBytes: 0, changedAt: 0, notesBytes: 0, broughtBytes: 0 }
      const held = new Map(userUuids.map((uuid) => [uuid, { ...nothing }]))

      for (const { scope, items, bytes, changedAt, cost, brought } of await syncing.itemsByScope(reader, scopes)) {
        const account = held.get(owners.get(scope) ?? scope)
        if (account === undefined) continue
        account.items += items
        account.itemBytes += bytes
        account.notesBytes += cost
        account.broughtBytes += brought
        // A change in a vault may be another member's.
        if (!owners.has(scope)) account.changedAt = changedAt
      }
      for (const { space, bytes } of await files.bytesBySpace(reader, scopes)) {
        const account = held.get(owners.get(space) ?? space)
        if (account !== undefined) account.fileBytes += bytes
      }
      for (const { user_uuid, bytes } of await syncing.publishedByAccount(reader, userUuids)) {
        const account = held.get(user_uuid)
        if (account !== undefined) account.fileBytes += bytes
      }
      return held
    },
    async inTotal(reader) {
      const { items, bytes } = await syncing.itemsInTotal(reader)
      return { items, itemBytes: bytes, fileBytes: await files.bytesInTotal(reader) }
    },
  }
}
