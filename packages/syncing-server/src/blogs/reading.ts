import { createHash } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import {
  BytesAnswer,
  acceptsGzip,
  hasCached,
  markup,
  notModified,
  revalidationHeaders,
  type RawAnswer,
} from '@notewarden/platform'
import type { SyncingContext } from '../context'
import { findBlog, type BlogRow } from './blog-store'
import { NOT_FOR_SEARCH, PAGE_HEADERS, ownPage } from './layout'
import { atomFeed, indexPage, postPage, type FeedEntry } from './pages'
import { findPostAt, htmlOf, listPosts, type PostHead } from './post-store'

const POSTS_PER_PAGE = 30
const FEED = { entries: 20, bytes: 1024 * 1024 }
const FEED_HEADERS = { 'Content-Type': 'application/atom+xml; charset=utf-8' }

type Answer = BytesAnswer | RawAnswer

export interface Visitor {
  headers: IncomingHttpHeaders
  publicUrl: string
  /** Before this much is loaded for them. */
  announce: (bytes: number) => Promise<void>
}

/** The same for what never was, what was withdrawn, and what belongs to a disabled account. */
function notFound(): Answer {
  return ownPage(
    404,
    'Not found',
    markup`<header><h1>Not found</h1><p>Nothing is published at this address.</p></header>`,
  )
}

/** What anyone may read of the blogs. */
export class Reading {
  constructor(
    private readonly context: SyncingContext,
    private readonly visitor: Visitor,
  ) {}

  async index(handle: string, page: number): Promise<Answer> {
    const blog = await this.shownBlog('handle', handle)
    const list = blog && (await listPosts(this.context.database, blog.uuid, { page, size: POSTS_PER_PAGE }))
    if (blog === undefined || list === undefined || (page > 1 && list.posts.length === 0)) return notFound()
    return this.answer(indexPage(blog, list, page), PAGE_HEADERS)
  }

  async feed(handle: string): Promise<Answer> {
    const { database } = this.context
    const blog = await this.shownBlog('handle', handle)
    if (blog === undefined) return notFound()
    const entries: FeedEntry[] = []
    let room = FEED.bytes
    for (const post of (await listPosts(database, blog.uuid, { page: 1, size: FEED.entries })).posts) {
      const fits = post.size <= room
      if (fits) room -= post.size
      entries.push({ post, html: fits ? await this.load(post) : undefined })
    }
    return this.answer(atomFeed(this.visitor.publicUrl, blog, entries), FEED_HEADERS)
  }

  async publicPost(handle: string, slug: string): Promise<Answer> {
    const blog = await this.shownBlog('handle', handle)
    return this.post(blog, blog && (await findPostAt(this.context.database, `${blog.uuid}/${slug}`)), PAGE_HEADERS)
  }

  async privatePost(token: string): Promise<Answer> {
    const post = await findPostAt(this.context.database, token)
    const blog = post?.is_public === 0 ? await this.shownBlog('uuid', post.blog_uuid) : undefined
    return this.post(blog, post, { ...PAGE_HEADERS, ...NOT_FOR_SEARCH })
  }

  private async post(
    blog: BlogRow | undefined,
    post: PostHead | undefined,
    headers: Record<string, string>,
  ): Promise<Answer> {
    if (blog === undefined || post === undefined) return notFound()
    const html = await this.load(post)
    return html === undefined ? notFound() : this.answer(postPage(blog, post, html), headers)
  }

  private async shownBlog(column: 'uuid' | 'handle', value: string): Promise<BlogRow | undefined> {
    const { database, accounts } = this.context
    const blog = await findBlog(database, column, value.toLowerCase())
    return blog && (await accounts.isEnabled(database, blog.user_uuid)) ? blog : undefined
  }

  private async load(post: PostHead): Promise<string | undefined> {
    await this.visitor.announce(post.size)
    return htmlOf(this.context.database, post)
  }

  /** A cache has to ask each time, so that what is withdrawn is gone at once. */
  private async answer(text: string, own: Record<string, string>): Promise<Answer> {
    const bytes = Buffer.from(text)
    const version = createHash('sha256').update(bytes).digest('base64url')
    const headers = { ...own, ...revalidationHeaders(version) }
    const asked = this.visitor.headers
    if (hasCached(asked, version)) return notModified(headers)
    if (!acceptsGzip(asked)) return new BytesAnswer(bytes, undefined, { headers })
    const packed = await promisify(gzip)(bytes, { level: 3 })
    return new BytesAnswer(packed, undefined, { headers: { ...headers, 'Content-Encoding': 'gzip' } })
  }
}
