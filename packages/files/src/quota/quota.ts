import { BadRequest, type Reader, type Transaction } from '@notewarden/platform'
import { isProbeSpace } from '../access/probe'
import { bytesIn, findFile, type FileName } from '../catalogue/file-store'
import { lockSpaces } from '../catalogue/space-locks'
import type { FilesContext, Quota } from '../context'

// Every refusal here is a 400, because the apps show its message. They replace that of a 403.

export class NoSpace extends BadRequest {
  constructor(message: string) {
    super(message, 'no-space')
  }
}

export function diskIsFull(): NoSpace {
  return new NoSpace("The server's disk has no room for this file. Tell its operator.")
}

function formatBytes(bytes: number): string {
  return bytes < 1_000_000 ? `${bytes} bytes` : `${(bytes / 1_000_000).toFixed(1)} MB`
}

/** A vault's owner pays for its files, never the uploader. */
export async function payerOf({ vaults }: FilesContext, reader: Reader, spaceUuid: string): Promise<string> {
  return (await vaults.ownerOf(reader, spaceUuid)) ?? spaceUuid
}

async function runningQuota(context: FilesContext, reader: Reader, spaceUuid: string): Promise<Quota> {
  if (isProbeSpace(spaceUuid)) return { limit: -1, hasEnded: false, accounts: [] }
  const quota = await context.accounts.quotaOf(reader, await payerOf(context, reader, spaceUuid))
  if (quota === undefined) throw new BadRequest("Uploading files needs a plan. Ask the server's operator for one.")
  if (quota.hasEnded) {
    throw new BadRequest("The plan has ended, so no file can be added. Ask the server's operator to renew it.")
  }
  return quota
}

/** Throws unless a file of this size fits beside the others. The file that it would replace does not count. */
export async function checkQuota(context: FilesContext, reader: Reader, name: FileName, size: number): Promise<void> {
  const quota = await runningQuota(context, reader, name.space_uuid)
  if (quota.limit === -1) return
  const replaced = (await findFile(reader, name))?.size ?? 0
  const usedOf = async ({ accounts }: Quota): Promise<number> =>
    (await bytesIn(reader, [...accounts, ...(await context.vaults.ownedVaults(reader, accounts))])) +
    (await context.links.shareLinkBytes(reader, accounts)) -
    replaced
  const used = await usedOf(quota)
  if (used + size <= quota.limit) return
  if (quota.fallback !== undefined && (await usedOf(quota.fallback)) + size <= quota.fallback.limit) return
  throw new NoSpace(
    `This file does not fit the quota: ${formatBytes(used)} of ${formatBytes(quota.limit)} are in use. Delete files, or ask for more.`,
  )
}

/** Locks the space, and with it everything that counts against the same limit. */
export async function lockQuota(
  context: FilesContext,
  transaction: Transaction,
  spaceUuid: string,
  others: readonly string[] = [],
): Promise<void> {
  const { accounts, fallback } = await runningQuota(context, transaction, spaceUuid)
  const holders = [...accounts.slice(0, 1), ...(fallback?.accounts.slice(0, 1) ?? [])]
  await lockSpaces(transaction, [spaceUuid, ...others, ...holders])
}

export async function checkDisk({ store }: FilesContext, size: number): Promise<void> {
  if (size >= (await store.room())) throw diskIsFull()
}
