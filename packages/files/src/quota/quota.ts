import { BadRequest, type Reader, type Transaction } from '@notewarden/platform'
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

function inWords(bytes: number): string {
  return bytes < 1_000_000 ? `${bytes} bytes` : `${(bytes / 1_000_000).toFixed(1)} MB`
}

/** A vault's owner pays for its files, never the uploader. */
export async function payerOf({ vaults }: FilesContext, reader: Reader, spaceUuid: string): Promise<string> {
  return (await vaults.ownerOf(reader, spaceUuid)) ?? spaceUuid
}

async function runningQuota(context: FilesContext, reader: Reader, spaceUuid: string): Promise<Quota> {
  const quota = await context.accounts.quotaOf(reader, await payerOf(context, reader, spaceUuid))
  if (quota === undefined) throw new BadRequest("Uploading files needs a plan. Ask the server's operator for one.")
  if (quota.hasEnded)
    throw new BadRequest("The plan has ended, so no file can be added. Ask the server's operator to renew it.")
  return quota
}

/** Throws unless a file of this size fits beside the others. The file that it would replace does not count. */
export async function checkQuota(context: FilesContext, reader: Reader, name: FileName, size: number): Promise<void> {
  const { limit, accounts } = await runningQuota(context, reader, name.space_uuid)
  if (limit === -1) return
  const spaces = [...accounts, ...(await context.vaults.ownedVaults(reader, accounts))]
  const used = (await bytesIn(reader, spaces)) - ((await findFile(reader, name))?.size ?? 0)
  if (used + size <= limit) return
  throw new NoSpace(
    `This file does not fit the quota: ${inWords(used)} of ${inWords(limit)} are in use. Delete files, or ask for more.`,
  )
}

/** Locks the space, and with it everything that counts against the same limit. */
export async function lockQuota(
  context: FilesContext,
  transaction: Transaction,
  spaceUuid: string,
  others: readonly string[] = [],
): Promise<void> {
  const { accounts } = await runningQuota(context, transaction, spaceUuid)
  await lockSpaces(transaction, [spaceUuid, ...others, ...accounts.slice(0, 1)])
}

export async function checkDisk({ store }: FilesContext, size: number): Promise<void> {
  if (size >= (await store.room())) throw diskIsFull()
}
