import { randomBytes, randomUUID } from 'node:crypto'
import {
  BadRequest,
  NoSpace,
  NotFound,
  bytesAboveReserve,
  nowMicros,
  wireBytes,
  type Transaction,
} from '@notewarden/platform'
import type { Visibility } from '@notewarden/protocol'
import { writeOnClocks } from '../clock/clock'
import type { Quota, SyncingContext } from '../context'
import { hasRoomForFiles, lockQuota } from '../quota/file-room'
import { Standings } from '../quota/standings'
import { requireOwnBlog, type BlogRow } from './blog-store'
import { checkSwitchedOn } from './blogs'
import type { Draft } from './draft'
import { findPost, findPostAt, postBytes, postEntity, type PostHead } from './post-store'

const MAX_POSTS = 10_000
/** For the row and its indexes. */
const BYTES_PER_POST = 500
const MAX_SLUG_CHARACTERS = 60
const NUMBERED_SLUGS = 9

function slugOf(title: string): string {
  const words =
    title
      .normalize('NFKC')
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? []
  return [...words.join('-')].slice(0, MAX_SLUG_CHARACTERS).join('').replace(/-$/, '') || 'post'
}

async function freeAddress(transaction: Transaction, blogUuid: string, title: string): Promise<string> {
  const plain = `${blogUuid}/${slugOf(title)}`
  for (let number = 1; number <= NUMBERED_SLUGS; number++) {
    const address = number === 1 ? plain : `${plain}-${number}`
    if ((await findPostAt(transaction, address)) === undefined) return address
  }
  return `${plain}-${randomBytes(4).toString('hex')}`
}

/** An account without a plan has no quota for attachments. Its posts get what its notes leave of theirs. */
async function hasRoom(
  context: SyncingContext,
  transaction: Transaction,
  userUuid: string,
  quota: Quota | undefined,
  bytes: number,
): Promise<boolean> {
  if (quota !== undefined && !quota.hasEnded) return hasRoomForFiles(context, transaction, quota, bytes)
  const { limit, rows } = await new Standings(transaction, context.accounts).of(userUuid)
  const notes = rows.reduce((sum, row) => sum + row.item_cost - row.inherited, 0)
  return notes + (await postBytes(transaction, [userUuid])) + bytes <= limit
}

async function checkCount(transaction: Transaction, blogUuid: string): Promise<void> {
  const counted = await transaction.get<{ posts: number }>('SELECT COUNT(*) AS posts FROM posts WHERE blog_uuid = ?', [
    blogUuid,
  ])
  if ((counted?.posts ?? 0) >= MAX_POSTS) {
    throw new BadRequest(`A blog can have ${MAX_POSTS} posts. Unpublish one first.`)
  }
}

function touch(transaction: Transaction, blogUuid: string): Promise<number> {
  return transaction.run('UPDATE blogs SET updated_at = ? WHERE uuid = ?', [nowMicros(), blogUuid])
}

export interface Publication {
  itemUuid: string
  draft: Draft
  /** Left out for an update, which must not bring back what another device has withdrawn. */
  visibility: Visibility | undefined
}

/** A post keeps its address and its date until its visibility changes. One that is no larger always fits. */
export async function publish(
  context: SyncingContext,
  blog: BlogRow,
  { itemUuid, draft, visibility }: Publication,
): Promise<PostHead> {
  const { settings, database } = context
  const { uuid: blog_uuid, user_uuid } = blog
  checkSwitchedOn(settings)
  const rendered = await (await import('./render')).render(user_uuid, draft)
  const texts = Object.values(rendered) as string[]
  const size = texts.reduce((sum, text) => sum + Buffer.byteLength(text), BYTES_PER_POST)
  if (texts.reduce((sum, text) => sum + wireBytes(text), 0) >= database.maxRowBytes) {
    throw new NoSpace("This post is larger than the server's database takes. Shorten it, or tell the operator.")
  }
  const hasDisk = size < (await bytesAboveReserve(settings.DATA_DIR, settings))

  return writeOnClocks(context, async (write) => {
    const { transaction } = write
    const quota = await lockQuota(context, write, user_uuid)
    await requireOwnBlog(transaction, user_uuid, blog_uuid)
    const before = await findPost(transaction, blog_uuid, itemUuid)
    if (before === undefined && visibility === undefined) throw new NotFound('This note is not published.')
    if (before === undefined) await checkCount(transaction, blog_uuid)
    const growth = size - (before?.size ?? 0)
    if (growth > 0 && !hasDisk) throw new NoSpace('The server has no room for the post. Tell its operator.')
    if (growth > 0 && !(await hasRoom(context, transaction, user_uuid, quota, growth))) {
      throw new NoSpace('The post does not fit the quota. Delete files, unpublish posts, or ask for more.')
    }

    const is_public = visibility === undefined ? (before?.is_public ?? 0) : Number(visibility === 'public')
    const updated_at = nowMicros()
    const { uuid, address, published_at } =
      before?.is_public === is_public
        ? before
        : {
            uuid: randomUUID(),
            address: is_public
              ? await freeAddress(transaction, blog_uuid, rendered.title)
              : randomBytes(16).toString('hex'),
            published_at: updated_at,
          }
    const place = { blog_uuid, item_uuid: itemUuid.toLowerCase(), user_uuid, uuid, address, is_public }
    const row = { ...place, ...rendered, size, published_at, updated_at }
    await transaction.run('DELETE FROM posts WHERE blog_uuid = ? AND item_uuid = ?', [blog_uuid, row.item_uuid])
    await transaction.insert(postEntity, [row])
    if (is_public || before?.is_public) await touch(transaction, blog_uuid)
    return row
  })
}

/** Does nothing for a note that is not published, so that it can be sent again. */
export function unpublish(context: SyncingContext, { uuid, user_uuid }: BlogRow, itemUuid: string): Promise<void> {
  return writeOnClocks(context, async ({ transaction, clocks }) => {
    await clocks.lockCaller(user_uuid)
    const post = await findPost(transaction, uuid, itemUuid)
    if (post === undefined) return
    await transaction.run('DELETE FROM posts WHERE address = ?', [post.address])
    if (post.is_public) await touch(transaction, uuid)
  })
}
