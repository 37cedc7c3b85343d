import type { Reader } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import type { Quota, SyncingContext } from '../context'

async function fits(
  { usage, holdings }: SyncingContext,
  reader: Reader,
  quota: Quota,
  bytes: number,
): Promise<boolean> {
  if (quota.limit === -1) return true
  const spaces = [...quota.accounts, ...(await holdings.ownedVaults(reader, quota.accounts))]
  const files = (await usage.bytesIn(reader, spaces)) + (await usage.bytesBeingUploaded(reader, spaces))
  const published =
    (await holdings.shareLinkBytes(reader, quota.accounts)) + (await holdings.postBytes(reader, quota.accounts))
  return files + published + bytes <= quota.limit
}

/** Whether the quota for attachments, which share links and posts count against too, takes that much more. */
export async function hasRoomForFiles(
  context: SyncingContext,
  reader: Reader,
  quota: Quota,
  bytes: number,
): Promise<boolean> {
  if (await fits(context, reader, quota, bytes)) return true
  return quota.fallback !== undefined && fits(context, reader, quota.fallback, bytes)
}

/** The clock keeps the account's own links and posts in order. The other lock is the one that uploads take too. */
export async function lockQuota(
  context: SyncingContext,
  write: ClockedWrite,
  userUuid: string,
): Promise<Quota | undefined> {
  const quota = await context.accounts.quotaOf(write.transaction, userUuid)
  await write.clocks.lockCaller(userUuid)
  if (quota !== undefined) await context.accounts.lockQuota(write.transaction, quota)
  return quota
}
