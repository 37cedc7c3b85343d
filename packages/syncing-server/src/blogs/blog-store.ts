import { NotFound, type Database, type Entity, type Reader } from '@notewarden/platform'
import { removePostsOf } from './post-store'

export interface BlogRow {
  uuid: string
  user_uuid: string
  /** Its part of the address. */
  handle: string
  name: string
  /** Such as `de` or `pt-BR`. */
  language: string
  about: string
  created_at: number
  /** When anything that its feed shows last changed. */
  updated_at: number
}

export const blogEntity: Entity<BlogRow> = {
  table: 'blogs',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    user_uuid: 'uuid',
    handle: 'name',
    name: 'name',
    language: 'name',
    about: 'text',
    created_at: 'integer',
    updated_at: 'integer',
  },
}

export function blogUrl(publicUrl: string, { handle }: BlogRow): string {
  return `${publicUrl}/blogs/${handle}`
}

export function findBlog(reader: Reader, column: 'uuid' | 'handle', value: string): Promise<BlogRow | undefined> {
  return reader.get(`SELECT * FROM blogs WHERE ${column} = ?`, [value])
}

export async function requireOwnBlog(reader: Reader, userUuid: string, uuid: string): Promise<BlogRow> {
  const blog = await findBlog(reader, 'uuid', uuid)
  if (blog?.user_uuid !== userUuid) throw new NotFound('There is no such blog.')
  return blog
}

/** The newest is the last, which is where the official apps look for one that they have just made. */
export function blogsOf(reader: Reader, userUuid: string): Promise<BlogRow[]> {
  return reader.all('SELECT * FROM blogs WHERE user_uuid = ? ORDER BY created_at', [userUuid])
}

export async function removeBlogsOf(database: Database, userUuid: string): Promise<void> {
  await removePostsOf(database, 'user_uuid', userUuid)
  await database.transaction((transaction) => transaction.run('DELETE FROM blogs WHERE user_uuid = ?', [userUuid]))
}
