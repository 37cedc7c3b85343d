import { toIsoMillis, type Database, type Entity, type Reader } from '@notewarden/platform'
import type { Post } from '@notewarden/protocol'
import { z } from 'zod'
import { removeLargeRows } from '../large-rows'

export const OWN_POSTS_PER_PAGE = 50
export const pageNumberSchema = z.coerce.number().int().min(1).max(1000).default(1)

export interface PostRow {
  blog_uuid: string
  /** The note that it was made from. No reader sees this. */
  item_uuid: string
  uuid: string
  user_uuid: string
  /** `BLOG_UUID/SLUG`, or the token of a private post. */
  address: string
  is_public: number
  /** What counts against the quota. */
  size: number
  published_at: number
  updated_at: number
  title: string
  summary: string
  /** These come last, so that SQLite reads the other columns without walking through them. */
  html: string
  /** What `html` was made from, so that a later release can make it again. */
  markdown: string
}

export type PostHead = Omit<PostRow, 'html' | 'markdown'>

export const postEntity: Entity<PostRow> = {
  table: 'posts',
  primaryKey: ['blog_uuid', 'item_uuid'],
  columns: {
    blog_uuid: 'uuid',
    item_uuid: 'uuid',
    uuid: 'uuid',
    user_uuid: 'uuid',
    address: 'name',
    is_public: 'integer',
    size: 'integer',
    published_at: 'integer',
    updated_at: 'integer',
    title: 'name',
    summary: 'text',
    html: 'text',
    markdown: 'text',
  },
}

const HEAD = 'blog_uuid, item_uuid, uuid, user_uuid, address, is_public, size, published_at, updated_at, title, summary'

export function findPost(reader: Reader, blogUuid: string, itemUuid: string): Promise<PostHead | undefined> {
  return reader.get(`SELECT ${HEAD} FROM posts WHERE blog_uuid = ? AND item_uuid = ?`, [
    blogUuid,
    itemUuid.toLowerCase(),
  ])
}

export function findPostAt(reader: Reader, address: string): Promise<PostHead | undefined> {
  return reader.get(`SELECT ${HEAD} FROM posts WHERE address = ?`, [address])
}

/** Undefined if it has been unpublished, or made private, since its head was read. */
export async function htmlOf(reader: Reader, { address }: PostHead): Promise<string | undefined> {
  return (await reader.get<PostRow>('SELECT html FROM posts WHERE address = ?', [address]))?.html
}

export interface PostList {
  posts: PostHead[]
  hasMore: boolean
}

/** The newest first. Pages count from 1. */
export async function listPosts(
  reader: Reader,
  blogUuid: string,
  { page, size, withPrivate = false }: { page: number; size: number; withPrivate?: boolean },
): Promise<PostList> {
  const rows = await reader.all<PostHead>(
    `SELECT ${HEAD} FROM posts WHERE blog_uuid = ? AND is_public >= ?
     ORDER BY published_at DESC, address DESC LIMIT ? OFFSET ?`,
    [blogUuid, withPrivate ? 0 : 1, size + 1, (page - 1) * size],
  )
  return { posts: rows.slice(0, size), hasMore: rows.length > size }
}

export async function postBytes(reader: Reader, userUuids: readonly string[]): Promise<number> {
  const statement = 'SELECT SUM(size) AS bytes FROM posts WHERE user_uuid IN (?)'
  return (await reader.get<{ bytes: number | null }>(statement, [userUuids]))?.bytes ?? 0
}

export function removePostsOf(database: Database, column: 'user_uuid' | 'blog_uuid', uuid: string): Promise<void> {
  return removeLargeRows(database, { table: 'posts', key: 'address' }, `${column} = ?`, uuid)
}

/** From the server's root, without a first slash. */
export function pathOfPost(handle: string, { address, is_public }: PostHead): string {
  return is_public
    ? `blogs/${handle}/${encodeURIComponent(address.slice(address.indexOf('/') + 1))}`
    : `posts/${address}`
}

export function toPost(publicUrl: string, handle: string, post: PostHead): Post {
  return {
    itemUuid: post.item_uuid,
    title: post.title,
    visibility: post.is_public ? 'public' : 'private',
    url: `${publicUrl}/${pathOfPost(handle, post)}`,
    publishedAt: toIsoMillis(post.published_at),
    updatedAt: toIsoMillis(post.updated_at),
  }
}
