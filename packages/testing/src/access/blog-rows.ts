import { randomBytes } from 'node:crypto'
import { listedAuthors, makeBlog, post } from '../blogs'
import { forEach, type AccessTable, type Request } from './attempt'
import type { Actor, Scene } from './scene'

async function removeBlogs({ victim }: Scene): Promise<void> {
  for (const { authorId } of await listedAuthors(victim)) await victim.request('DELETE', `/v1/blogs/${authorId}`)
}

/** A public post, and a private one of the scene's note. */
async function arrange(scene: Scene): Promise<void> {
  const { victim, note, params, secrets } = scene
  await removeBlogs(scene)
  const blog = await makeBlog(victim)
  const title = randomBytes(16).toString('hex')
  await post(victim, blog, { title: 'open' })
  const hidden = await post(victim, blog, { title, visibility: 'private' }, note.uuid)
  const [{ secret } = { secret: '' }] = await listedAuthors(victim)
  const token = hidden.url.replace(/.*\//, '')
  Object.assign(params, { blogUuid: blog.id, authorId: blog.id, handle: blog.handle, slug: 'open', token, secret })
  secrets.push(title, token, secret)
}

/** Others know the victim's session and the form of a secret, and not its proof. */
function withSecret(scene: Scene, actor: Actor, body?: object): Request {
  const { secret = '' } = scene.params
  const known = actor === scene.victim ? secret : secret.replace(/\..*/, `.${'0'.repeat(64)}`)
  return { query: { secret: known, item_uuid: scene.note.uuid }, body }
}

const DRAFT = { title: 'A title', text: 'Words.' }
const PROFILE = { name: 'A name', about: '' }
const aProfile = (): object => ({ ...PROFILE, handle: randomBytes(8).toString('hex') })

export const BLOG_ROWS: AccessTable = {
  'POST /v1/blogs': { open: true },
  'POST /v1/users/{ownUuid}/integrations/listed': {},
  'GET /v1/blogs': { arrange, open: true, request: ({ note }) => ({ query: { item_uuid: note.uuid } }) },
  'PUT /v1/blogs/{blogUuid}': { arrange, request: () => ({ body: aProfile() }) },
  'PUT /v1/blogs/{blogUuid}/posts/{itemUuid}': { arrange, request: () => ({ body: DRAFT }) },
  ...forEach(
    ['GET /v1/blogs/{blogUuid}/posts', 'DELETE /v1/blogs/{blogUuid}/posts/{itemUuid}', 'DELETE /v1/blogs/{blogUuid}'],
    { arrange },
  ),
  ...forEach(
    ['GET /authors/{authorId}/extension', 'GET /authors/{authorId}/settings', 'POST /authors/{authorId}/unpublish'],
    {
      arrange,
      request: withSecret,
    },
  ),
  'POST /authors/{authorId}/publish': {
    arrange,
    request: (scene, actor) => withSecret(scene, actor, { items: [{ uuid: scene.note.uuid, content: DRAFT }] }),
  },
  'POST /authors/{authorId}/settings': {
    arrange,
    request: (scene, actor) => withSecret(scene, actor, { ...aProfile(), action: 'save' }),
  },
  ...forEach(['GET /blogs/{handle}', 'GET /blogs/{handle}/feed.xml', 'GET /blogs/{handle}/{slug}'], {
    arrange,
    open: true,
  }),
  'GET /posts/{token}': {
    arrange,
    request: (scene, actor) => (actor === scene.victim ? {} : { params: { token: randomBytes(16).toString('hex') } }),
  },
}
