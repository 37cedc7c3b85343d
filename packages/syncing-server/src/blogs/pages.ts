// Links are relative, so that a page is right at any address of the server.
import { Markup, markup, toIsoMillis } from '@notewarden/platform'
import { blogUrl, type BlogRow } from './blog-store'
import { daysIn, pageOf } from './layout'
import { pathOfPost, type PostHead, type PostList } from './post-store'

function headOf(title: string, description: string, feed?: string): Markup {
  return markup`<meta name="description" content="${description}">
<meta property="og:title" content="${title}">
${feed && markup`<link rel="alternate" type="application/atom+xml" href="${feed}">`}`
}

export function indexPage(
  { name, about, handle, language }: BlogRow,
  { posts, hasMore }: PostList,
  page: number,
): string {
  const feed = `${handle}/feed.xml`
  const dayOf = daysIn(language)
  const entries = posts.map(
    (post) => markup`<article class="entry">
${dayOf(post.published_at)}
<h2 dir="auto"><a href="../${pathOfPost(handle, post)}">${post.title}</a></h2>
<p dir="auto">${post.summary}</p>
</article>
`,
  )
  const body = markup`<header><h1 dir="auto">${name}</h1><p dir="auto">${about}</p></header>
<main>${entries.length > 0 ? entries : markup`<p lang="en">Nothing is published here yet.</p>`}</main>
<footer lang="en"><nav>
${page > 1 && markup`<a href="?page=${page - 1}" rel="prev">Newer posts</a>`}
${hasMore && markup`<a href="?page=${page + 1}" rel="next">Older posts</a>`}
<a href="${feed}">Feed</a>
</nav></footer>`
  return pageOf(language, name, body, headOf(name, about, feed))
}

/** A private post does not say whose blog it belongs to. */
export function postPage({ handle, name, language }: BlogRow, post: PostHead, html: string): string {
  const { title, summary, published_at, is_public } = post
  const body = markup`${is_public === 1 && markup`<nav><a href="../${handle}" dir="auto">${name}</a></nav>`}
<main><article>
<header><h1 dir="auto">${title}</h1>${daysIn(language)(published_at)}</header>
${new Markup(html)}
</article></main>`
  if (!is_public) return pageOf(language, title, body, headOf(title, summary))
  return pageOf(language, `${title} · ${name}`, body, headOf(title, summary, 'feed.xml'))
}

export interface FeedEntry {
  post: PostHead
  /** Left out where the feed has no room for it. */
  html: string | undefined
}

export function atomFeed(publicUrl: string, blog: BlogRow, entries: readonly FeedEntry[]): string {
  const url = blogUrl(publicUrl, blog)
  const entryOf = ({ post, html }: FeedEntry): Markup => {
    const address = `${publicUrl}/${pathOfPost(blog.handle, post)}`
    return markup`<entry xml:base="${address}">
<id>urn:uuid:${post.uuid}</id>
<title type="text">${post.title}</title>
<link href="${address}"/>
<published>${toIsoMillis(post.published_at)}</published>
<updated>${toIsoMillis(post.updated_at)}</updated>
<summary type="text">${post.summary}</summary>
${html !== undefined && markup`<content type="html">${html}</content>`}
</entry>
`
  }
  return markup`<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${blog.language}">
<id>urn:uuid:${blog.uuid}</id>
<title type="text">${blog.name}</title>
<subtitle type="text">${blog.about}</subtitle>
<author><name>${blog.name}</name></author>
<link href="${url}"/>
<link rel="self" href="${url}/feed.xml"/>
<updated>${toIsoMillis(blog.updated_at)}</updated>
${entries.map(entryOf)}</feed>
`.text
}
