// The official apps send no session to a blog, but a secret in the address, which they fetch anew for each menu. An
// address ends up in logs, so each session gets a secret of its own, which ends with it. None is stored.
import { createHmac } from 'node:crypto'
import { NotFound, isSameSecret, type Caller, type Context } from '@notewarden/platform'
import type { ListedAuthor } from '@notewarden/protocol'
import type { SyncingContext } from '../context'
import { blogsOf, findBlog, type BlogRow } from './blog-store'

function secretOf({ secrets }: Context, blogUuid: string, sessionUuid: string): string {
  const proof = createHmac('sha256', secrets.ENCRYPTION_SERVER_KEY).update(`blog author ${blogUuid} ${sessionUuid}`)
  return `${sessionUuid}.${proof.digest('hex')}`
}

export async function listedAuthorsOf(context: Context, caller: Caller, hostUrl: string): Promise<ListedAuthor[]> {
  if (!context.settings.BLOGS || caller.readOnly) return []
  const blogs = await blogsOf(context.database, caller.userUuid)
  return blogs.map(({ uuid }) => ({ authorId: uuid, secret: secretOf(context, uuid, caller.sessionUuid), hostUrl }))
}

export async function blogOfAuthor(context: SyncingContext, authorId: string, secret: string): Promise<BlogRow> {
  const { database, accounts, settings } = context
  const [sessionUuid = ''] = secret.split('.')
  const isGenuine = settings.BLOGS && isSameSecret(secret, secretOf(context, authorId, sessionUuid))
  const isOpen = isGenuine && (await accounts.isSessionOpen(database, sessionUuid))
  const blog = isOpen ? await findBlog(database, 'uuid', authorId) : undefined
  if (blog === undefined) {
    throw new NotFound('There is no such blog, or this address is out of date. Open it from the app again.')
  }
  return blog
}
