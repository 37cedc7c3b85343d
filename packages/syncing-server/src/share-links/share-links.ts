import { randomBytes } from 'node:crypto'
import {
  BadRequest,
  HttpError,
  NoSpace,
  NotFound,
  bytesAboveReserve,
  nowMicros,
  type Reader,
} from '@notewarden/platform'
import { writeOnClocks } from '../clock/clock'
import type { Quota, SyncingContext } from '../context'
import { hasRoomForFiles, lockQuota } from '../quota/file-room'
import { decoyFor, type Served } from './decoy'
import { findLink, listLinks, shareLinkEntity, type LinkHead, type LinkRow } from './link-store'

const MAX_LINKS = 200

export type SharedCopy = Pick<LinkRow, 'envelope' | 'content'>

function noSuchLink(): NotFound {
  return new NotFound('There is no such link.')
}

async function checkRoom(
  context: SyncingContext,
  reader: Reader,
  quota: Quota | undefined,
  bytes: number,
): Promise<void> {
  if (quota === undefined || quota.hasEnded) {
    throw new NoSpace("Sharing needs a plan that has not ended. Ask the server's operator for one.")
  }
  if (await hasRoomForFiles(context, reader, quota, bytes)) return
  throw new NoSpace('The shared copy does not fit the quota. Delete files, revoke links, or ask for more.')
}

async function hasDiskFor({ settings, database }: SyncingContext, { content }: SharedCopy): Promise<boolean> {
  return content.length < Math.min(database.maxRowBytes, await bytesAboveReserve(settings.DATA_DIR, settings))
}

function noDisk(): BadRequest {
  return new NoSpace('The server has no room for the shared copy. Tell its operator.')
}

/** The id is made here, so that nobody can ask whether one is taken. */
export async function createLink(
  context: SyncingContext,
  userUuid: string,
  copy: SharedCopy,
  expiresAt: number | null,
): Promise<LinkHead> {
  if (expiresAt !== null && expiresAt <= nowMicros()) throw new BadRequest('The end of the link lies in the past.')
  if (!(await hasDiskFor(context, copy))) throw noDisk()
  const size = Buffer.byteLength(copy.content, 'base64')
  const id = randomBytes(16).toString('hex')
  const row = { ...copy, id, user_uuid: userUuid, size, version: 1, created_at: nowMicros(), expires_at: expiresAt }
  await writeOnClocks(context, async (write) => {
    const quota = await lockQuota(context, write, userUuid)
    if ((await listLinks(write.transaction, userUuid)).length >= MAX_LINKS) {
      throw new BadRequest(`An account can have ${MAX_LINKS} share links. Revoke one first.`)
    }
    await checkRoom(context, write.transaction, quota, size)
    await write.transaction.insert(shareLinkEntity, [row])
  })
  return row
}

/** A copy that is no larger always fits, so that an owner can always take something back. */
export async function replaceCopy(
  context: SyncingContext,
  userUuid: string,
  { id, version }: Pick<LinkRow, 'id' | 'version'>,
  copy: SharedCopy,
): Promise<LinkHead> {
  const size = Buffer.byteLength(copy.content, 'base64')
  const hasDisk = await hasDiskFor(context, copy)
  return writeOnClocks(context, async (write) => {
    const quota = await lockQuota(context, write, userUuid)
    const link = await findLink(write.transaction, id)
    if (link?.user_uuid !== userUuid) throw noSuchLink()
    if (link.version !== version) throw new HttpError(409, 'Another device has changed this link. List it again.')
    if (size > link.size) {
      if (!hasDisk) throw noDisk()
      await checkRoom(context, write.transaction, quota, size - link.size)
    }
    const statement = 'UPDATE share_links SET size = ?, version = ?, envelope = ?, content = ? WHERE id = ?'
    await write.transaction.run(statement, [size, version + 1, copy.envelope, copy.content, id])
    return { ...link, size, version: version + 1, envelope: copy.envelope }
  })
}

export async function revokeLink({ database }: SyncingContext, userUuid: string, id: string): Promise<void> {
  const removed = await database.transaction((transaction) =>
    transaction.run('DELETE FROM share_links WHERE id = ? AND user_uuid = ?', [id, userUuid]),
  )
  if (removed === 0) throw noSuchLink()
}

/** The copy, or else a decoy. Both take the same three queries. */
export async function findServed({ database, accounts, secrets }: SyncingContext, id: string): Promise<Served> {
  const decoy = decoyFor(secrets.PSEUDO_KEY_PARAMS_KEY, id)
  const link = await findLink(database, id)
  const live = (await accounts.isEnabled(database, link?.user_uuid ?? '')) ? link : undefined
  return {
    size: (live ?? decoy).size,
    async load() {
      const row = await database.get<SharedCopy>('SELECT content FROM share_links WHERE id = ?', [live?.id ?? ''])
      return row === undefined ? decoy.load() : Buffer.from(row.content, 'base64')
    },
  }
}
