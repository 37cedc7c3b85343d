import { route, type Route } from '@notewarden/platform'
import {
  blogListSchema,
  blogSchema,
  postPageSchema,
  postSchema,
  successSchema,
  uuidSchema,
  visibilitySchema,
  type Blog,
} from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { blogUrl, blogsOf, requireOwnBlog, type BlogRow } from './blog-store'
import { changeProfile, createBlog, deleteBlog, profileSchema } from './blogs'
import { POST_LIMITS, draftSchema } from './draft'
import { OWN_POSTS_PER_PAGE, findPost, listPosts, pageNumberSchema, toPost } from './post-store'
import { publish, unpublish } from './publishing'

const blogParams = z.object({ blogUuid: uuidSchema })
const postParams = blogParams.extend({ itemUuid: uuidSchema })

function toBlog(publicUrl: string, blog: BlogRow): Blog {
  return {
    id: blog.uuid,
    name: blog.name,
    about: blog.about,
    handle: blog.handle,
    language: blog.language,
    url: blogUrl(publicUrl, blog),
  }
}

/** With BLOGS off, an account can still see and delete what it has published. */
export function blogRoutes(context: SyncingContext): Route[] {
  const { database, settings } = context
  return [
    ...['/v1/blogs', '/v1/users/:ownUuid/integrations/listed'].map((path) =>
      route({
        method: 'POST',
        path,
        summary: 'Make a blog, which the official apps call a Listed author',
        access: 'write',
        answer: successSchema.extend({ blog: blogSchema }),
        handle: async ({ caller, visit }) => ({
          success: true as const,
          blog: toBlog(visit.publicUrl, await createBlog(context, caller.userUuid)),
        }),
      }),
    ),
    route({
      method: 'GET',
      path: '/v1/blogs',
      summary: "List the account's blogs",
      access: 'read',
      query: z.object({ item_uuid: uuidSchema.optional() }),
      answer: blogListSchema,
      async handle({ caller, query: { item_uuid }, visit: { publicUrl } }) {
        const blogs: Blog[] = []
        for (const blog of await blogsOf(database, caller.userUuid)) {
          const post = item_uuid === undefined ? undefined : await findPost(database, blog.uuid, item_uuid)
          blogs.push({ ...toBlog(publicUrl, blog), post: post && toPost(publicUrl, blog.handle, post) })
        }
        return { enabled: settings.BLOGS, blogs }
      },
    }),
    route({
      method: 'PUT',
      path: '/v1/blogs/:blogUuid',
      summary: "Set a blog's name, description, address and language",
      access: 'write',
      params: blogParams,
      body: profileSchema,
      answer: z.object({ blog: blogSchema }),
      handle: async ({ caller, params, body, visit }) => ({
        blog: toBlog(visit.publicUrl, await changeProfile(context, caller.userUuid, params.blogUuid, body)),
      }),
    }),
    route({
      method: 'DELETE',
      path: '/v1/blogs/:blogUuid',
      summary: 'Delete a blog with its posts',
      access: 'write',
      params: blogParams,
      handle: ({ caller, params }) => deleteBlog(context, caller.userUuid, params.blogUuid),
    }),
    route({
      method: 'GET',
      path: '/v1/blogs/:blogUuid/posts',
      summary: "List a blog's posts, the private ones too, newest first",
      access: 'read',
      params: blogParams,
      query: z.object({ page: pageNumberSchema }),
      answer: postPageSchema,
      async handle({ caller, params, query: { page }, visit }) {
        const { uuid, handle } = await requireOwnBlog(database, caller.userUuid, params.blogUuid)
        const { posts, hasMore } = await listPosts(database, uuid, {
          page,
          size: OWN_POSTS_PER_PAGE,
          withPrivate: true,
        })
        return { posts: posts.map((post) => toPost(visit.publicUrl, handle, post)), hasMore }
      },
    }),
    route({
      method: 'PUT',
      path: '/v1/blogs/:blogUuid/posts/:itemUuid',
      summary: 'Publish a note in the clear or, without a visibility, update its post',
      access: 'write',
      maxBodyBytes: POST_LIMITS.bodyBytes,
      params: postParams,
      body: draftSchema.extend({ visibility: visibilitySchema.optional() }),
      answer: z.object({ post: postSchema }),
      async handle({ caller, params: { blogUuid, itemUuid }, body: { visibility, ...draft }, visit }) {
        const blog = await requireOwnBlog(database, caller.userUuid, blogUuid)
        return {
          post: toPost(visit.publicUrl, blog.handle, await publish(context, blog, { itemUuid, draft, visibility })),
        }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v1/blogs/:blogUuid/posts/:itemUuid',
      summary: 'Unpublish a note',
      access: 'write',
      params: postParams,
      handle: async ({ caller, params }) =>
        unpublish(context, await requireOwnBlog(database, caller.userUuid, params.blogUuid), params.itemUuid),
    }),
  ]
}
