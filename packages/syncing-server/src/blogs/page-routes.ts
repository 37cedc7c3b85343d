import { NotFound, createWeighedLimit, networkOf, route, type Route, type RouteInput } from '@notewarden/platform'
import { storableText } from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { pageNumberSchema } from './post-store'
import type { Reading } from './reading'

/** In bytes. Each request counts `CHARGE_PER_REQUEST` too. */
const READING_RATE = { name: 'blog-bytes', points: 256 * 1024 * 1024, seconds: 600 }
const CHARGE_PER_REQUEST = 32 * 1024

const part = storableText(255)
const common = {
  method: 'GET',
  access: 'public',
  rawAnswer: { status: 200, type: 'text/html', refusalStatus: 404 },
} as const

type Request = Pick<RouteInput<'public', unknown, unknown, unknown>, 'headers' | 'visit' | 'budget'>

export function blogPageRoutes(context: SyncingContext): Route[] {
  const { settings } = context
  const limit =
    settings.BLOGS && settings.RATE_LIMITS ? createWeighedLimit(context.shortLived, READING_RATE, 'pages') : undefined

  async function readingFor({ headers, visit, budget }: Request): Promise<Reading> {
    if (!settings.BLOGS) throw new NotFound('Blogs are switched off on this server.')
    async function announce(bytes: number): Promise<void> {
      await limit?.(networkOf(visit.address), bytes)
      await budget.claim(bytes)
    }
    await announce(CHARGE_PER_REQUEST)
    const { Reading } = await import('./reading')
    return new Reading(context, { headers, publicUrl: visit.publicUrl, announce })
  }

  return [
    route({
      ...common,
      path: '/blogs/:handle',
      summary: "Show a blog's index",
      params: z.object({ handle: part }),
      query: z.object({ page: pageNumberSchema }),
      handle: async (request) => (await readingFor(request)).index(request.params.handle, request.query.page),
    }),
    route({
      ...common,
      path: '/blogs/:handle/feed.xml',
      summary: "Fetch a blog's Atom feed",
      params: z.object({ handle: part }),
      rawAnswer: { status: 200, type: 'application/atom+xml', refusalStatus: 404, refusalType: 'text/html' },
      handle: async (request) => (await readingFor(request)).feed(request.params.handle),
    }),
    route({
      ...common,
      path: '/blogs/:handle/:slug',
      summary: 'Show a post',
      params: z.object({ handle: part, slug: part }),
      handle: async (request) => (await readingFor(request)).publicPost(request.params.handle, request.params.slug),
    }),
    route({
      ...common,
      path: '/posts/:token',
      summary: 'Show a post that has a private address',
      params: z.object({ token: part }),
      handle: async (request) => (await readingFor(request)).privatePost(request.params.token),
    }),
  ]
}
