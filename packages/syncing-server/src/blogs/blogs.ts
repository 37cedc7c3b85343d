import { randomBytes, randomUUID } from 'node:crypto'
import { BadRequest, HttpError, nowMicros, type Settings } from '@notewarden/platform'
import { storableText } from '@notewarden/protocol'
import { z } from 'zod'
import { writeOnClocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { blogEntity, blogsOf, findBlog, requireOwnBlog, type BlogRow } from './blog-store'
import { removePostsOf } from './post-store'

const MAX_BLOGS = 10
const HANDLE = /^[a-z0-9]([a-z0-9-]{0,38}[a-z0-9])?$/

export const profileSchema = z.object({
  name: storableText(100),
  about: storableText(1000),
  handle: z.string().max(100),
  language: z.string().max(35).optional(),
})
export type Profile = z.infer<typeof profileSchema>

/** A 400, because the official apps answer a 401 by asking for the password, and replace the message of a 403. */
export function checkSwitchedOn({ BLOGS }: Settings): void {
  if (!BLOGS) {
    throw new BadRequest(
      'Blogs, which the apps call Listed, are switched off on this server. Its operator can set BLOGS=true.',
    )
  }
}

/** Nothing in it tells whose it is. */
export function createBlog(context: SyncingContext, userUuid: string): Promise<BlogRow> {
  checkSwitchedOn(context.settings)
  return writeOnClocks(context, async ({ transaction, clocks }) => {
    await clocks.lockCaller(userUuid)
    const others = await blogsOf(transaction, userUuid)
    if (others.length >= MAX_BLOGS) throw new BadRequest(`An account can have ${MAX_BLOGS} blogs. Delete one first.`)
    const now = Math.max(nowMicros(), (others.at(-1)?.created_at ?? 0) + 1)
    const profile = { handle: randomBytes(6).toString('hex'), name: 'Untitled blog', about: '', language: 'en' }
    const blog = { ...profile, uuid: randomUUID(), user_uuid: userUuid, created_at: now, updated_at: now }
    await transaction.insert(blogEntity, [blog])
    return blog
  })
}

function languageOf(typed: string): string {
  try {
    const [language = ''] = Intl.getCanonicalLocales(typed.trim())
    if (/^[a-z]{2,3}(-|$)/.test(language)) return language
  } catch {
    // It gets the same answer.
  }
  throw new BadRequest('Give the language as a code, such as en, de or pt-BR.')
}

export function changeProfile(
  { database }: SyncingContext,
  userUuid: string,
  uuid: string,
  typed: Profile,
): Promise<BlogRow> {
  const name = typed.name.replace(/\s+/g, ' ').trim()
  const about = typed.about.trim()
  const handle = typed.handle.trim().toLowerCase()
  if (name === '') throw new BadRequest('The blog needs a name.')
  if (!HANDLE.test(handle)) {
    throw new BadRequest('The address takes up to 40 letters from a to z, digits and dashes between them.')
  }
  return database.transaction(async (transaction) => {
    const blog = await requireOwnBlog(transaction, userUuid, uuid)
    const holder = await findBlog(transaction, 'handle', handle)
    if (holder !== undefined && holder.uuid !== uuid) throw new HttpError(409, 'Another blog has this address.')
    const language = languageOf(typed.language ?? blog.language)
    const updated_at = nowMicros()
    const statement = 'UPDATE blogs SET name = ?, about = ?, handle = ?, language = ?, updated_at = ? WHERE uuid = ?'
    await transaction.run(statement, [name, about, handle, language, updated_at, uuid])
    return { ...blog, name, about, handle, language, updated_at }
  })
}

/** The blog goes last, so that a deletion which is cut short can be asked for again. */
export async function deleteBlog(context: SyncingContext, userUuid: string, uuid: string): Promise<void> {
  await requireOwnBlog(context.database, userUuid, uuid)
  await removePostsOf(context.database, 'blog_uuid', uuid)
  await writeOnClocks(context, async ({ transaction, clocks }) => {
    await clocks.lockCaller(userUuid)
    await transaction.run('DELETE FROM posts WHERE blog_uuid = ?', [uuid])
    await transaction.run('DELETE FROM blogs WHERE uuid = ?', [uuid])
  })
}
