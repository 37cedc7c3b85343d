import type { EventPayloads } from '@notewarden/domain-events'
import { writeOnClocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { notify } from '../notifications/notifications'
import { userUuidsOf } from '../members/member-store'
import { lockVault } from './vault-store'

export function announceFileChange(
  context: SyncingContext,
  { vaultUuid, change }: EventPayloads['vault-files-changed'],
): Promise<void> {
  return writeOnClocks(context, async (write) => {
    const members = (await lockVault(write, vaultUuid))?.members ?? []
    await notify(write, userUuidsOf(members), `shared_vault_file_${change}`, vaultUuid)
  })
}
