// The same rules as routes.ts, in the form that the official apps' Listed menu calls.
import { route, type Route } from '@notewarden/platform'
import { postSchema, successSchema, uuidSchema, visibilitySchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { blogOfAuthor } from './author-secrets'
import type { BlogRow } from './blog-store'
import { profileSchema } from './blogs'
import { POST_LIMITS, draftSchema } from './draft'
import { menuOf, menuSchema } from './listed-menu'
import { findPost, pageNumberSchema, toPost } from './post-store'
import { publish, unpublish } from './publishing'

/** A note brings its references along, and whatever its editors keep. */
const NOTE_SHAPE = { entries: 20_000, values: 100_000, keptObjectDepth: 4 }

const noteSchema = z.object({ uuid: uuidSchema, content_type: z.literal('Note').optional(), content: draftSchema })
const params = z.object({ authorId: z.string().max(100) })
const withSecret = z.object({ secret: z.string().max(200).describe('From the setting LISTED_AUTHOR_SECRETS') })
const settingsRoute = {
  path: '/authors/:authorId/settings',
  access: 'public',
  params,
  query: withSecret.extend({ page: pageNumberSchema }),
  rawAnswer: { status: 200, type: 'text/html', refusalStatus: 400 },
} as const

interface Address {
  params: z.infer<typeof params>
  query: z.infer<typeof withSecret>
}

export function listedRoutes(context: SyncingContext): Route[] {
  const blogAt = (address: Address): Promise<BlogRow> =>
    blogOfAuthor(context, address.params.authorId, address.query.secret)

  return [
    route({
      method: 'GET',
      path: '/authors/:authorId/extension',
      summary: 'Describe a blog, and what can be done there with a note',
      access: 'public',
      params,
      query: withSecret.extend({ item_uuid: uuidSchema.optional() }),
      answer: menuSchema,
      async handle({ params, query, visit: { publicUrl } }) {
        const blog = await blogAt({ params, query })
        const post =
          query.item_uuid === undefined ? undefined : await findPost(context.database, blog.uuid, query.item_uuid)
        return menuOf(publicUrl, blog, query.secret, post && toPost(publicUrl, blog.handle, post))
      },
    }),
    route({
      method: 'POST',
      path: '/authors/:authorId/publish',
      summary: 'Publish a decrypted note or, without a visibility, update its post',
      access: 'public',
      maxBodyBytes: POST_LIMITS.bodyBytes,
      maxShape: NOTE_SHAPE,
      params,
      query: withSecret.extend({ visibility: visibilitySchema.optional() }),
      body: z.object({
        items: z.array(noteSchema).length(1),
      }),
      answer: z.object({ post: postSchema }),
      authorize: blogAt,
      async handle({ params, query, body, visit }) {
        const blog = await blogAt({ params, query })
        const [{ uuid: itemUuid, content: draft }] = body.items as [z.infer<typeof noteSchema>]
        const post = await publish(context, blog, { itemUuid, draft, visibility: query.visibility })
        return { post: toPost(visit.publicUrl, blog.handle, post) }
      },
    }),
    route({
      method: 'POST',
      path: '/authors/:authorId/unpublish',
      summary: 'Unpublish a note. The body is not read, so this works whatever the note has grown to',
      access: 'public',
      params,
      query: withSecret.extend({ item_uuid: uuidSchema }),
      answer: successSchema,
      async handle({ params, query }) {
        await unpublish(context, await blogAt({ params, query }), query.item_uuid)
        return { success: true as const }
      },
    }),
    route({
      ...settingsRoute,
      method: 'GET',
      summary: "Show a blog's settings and its posts",
      handle: async ({ params, query, visit }) =>
        (await import('./settings-page')).showSettings(context, await blogAt({ params, query }), {
          ...query,
          publicUrl: visit.publicUrl,
        }),
    }),
    route({
      ...settingsRoute,
      method: 'POST',
      summary: 'Act on a form of that page',
      form: true,
      body: z.discriminatedUnion('action', [
        profileSchema.extend({ action: z.literal('save') }),
        z.object({ action: z.literal('unpublish'), item_uuid: uuidSchema }),
        z.object({ action: z.literal('delete') }),
      ]),
      handle: async ({ params, query, body, visit }) =>
        (await import('./settings-page')).submitSettings(
          context,
          await blogAt({ params, query }),
          { ...query, publicUrl: visit.publicUrl },
          body,
        ),
    }),
  ]
}
