import { BadRequest, NoSpace, type Reader, type Transaction } from '@notewarden/platform'
import { isProbeSpace } from '../access/probe'
import { findFile, holdingOf, type FileName } from '../catalogue/file-store'
import { lockSpaces } from '../catalogue/space-locks'
import { findUpload } from '../catalogue/upload-store'
import type { FilesContext, Quota } from '../context'

// Every refusal here is a 400, because the apps show its message. They replace that of a 403.

/** However small it is, a chunk takes a block of the disk and a row. */
const CHUNKS = { always: 2000, onePerBytes: 16 * 1024 }
const MAX_FILES = 250_000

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

export interface Addition extends FileName {
  size: number
  chunks: number
}

/** The file that it would replace does not count, nor does its own upload so far. */
async function refusalUnder(
  { vaults, links, posts }: FilesContext,
  reader: Reader,
  { limit, accounts }: Quota,
  addition: Addition,
): Promise<NoSpace | undefined> {
  if (limit === -1) return undefined
  const spaces = [...accounts, ...(await vaults.ownedVaults(reader, accounts))]
  const stored = await holdingOf(reader, 'files', spaces)
  const open = await holdingOf(reader, 'uploads', spaces)
  const replaced = await findFile(reader, addition)
  const soFar = await findUpload(reader, addition)

  const uploading = open.bytes - (soFar?.size ?? 0)
  const published = (await links.shareLinkBytes(reader, accounts)) + ((await posts?.postBytes(reader, accounts)) ?? 0)
  const used = stored.bytes - (replaced?.size ?? 0) + uploading + published
  if (used + addition.size > limit) {
    const unfinished = uploading > 0 ? `, ${formatBytes(uploading)} of them by unfinished uploads` : ''
    return new NoSpace(
      `This file does not fit the quota: ${formatBytes(used)} of ${formatBytes(limit)} are in use${unfinished}. Delete files, or ask for more.`,
    )
  }
  const maxChunks = CHUNKS.always + Math.floor(limit / CHUNKS.onePerBytes)
  const otherChunks = stored.chunks - (replaced?.chunks ?? 0) + open.chunks - (soFar?.chunks ?? 0)
  if (otherChunks + addition.chunks > maxChunks) {
    return new NoSpace(`A quota of ${formatBytes(limit)} holds ${maxChunks} chunks. Delete files, or ask for more.`)
  }
  if (replaced !== undefined || stored.files < MAX_FILES) return undefined
  return new NoSpace(`A quota holds ${MAX_FILES} files. Delete some first.`)
}

/** Why a file does not fit beside the others and the open uploads, if it does not. */
export async function quotaRefusal(
  context: FilesContext,
  reader: Reader,
  addition: Addition,
): Promise<NoSpace | undefined> {
  const quota = await runningQuota(context, reader, addition.space_uuid)
  const refusal = await refusalUnder(context, reader, quota, addition)
  if (refusal === undefined || quota.fallback === undefined) return refusal
  return (await refusalUnder(context, reader, quota.fallback, addition)) && refusal
}

export async function checkQuota(
  context: FilesContext,
  reader: Reader,
  name: FileName,
  size: number,
  chunks = 1,
): Promise<void> {
  const refusal = await quotaRefusal(context, reader, { ...name, size, chunks })
  if (refusal !== undefined) throw refusal
}

/** Locks the space, and with it everything that counts against the same limit. */
export async function lockQuota(
  context: FilesContext,
  transaction: Transaction,
  spaceUuid: string,
  others: readonly string[] = [],
): Promise<void> {
  const quota = await runningQuota(context, transaction, spaceUuid)
  await lockSpaces(transaction, [spaceUuid, ...others])
  await context.accounts.lockQuota(transaction, quota)
}

export async function checkDisk({ store }: FilesContext, size: number): Promise<void> {
  if (size >= (await store.room())) throw diskIsFull()
}
