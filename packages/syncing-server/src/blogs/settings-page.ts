// The official apps have no settings for a blog of their own. They open this page.
import { HttpError, markup, type BytesAnswer, type Markup } from '@notewarden/platform'
import type { SyncingContext } from '../context'
import { blogUrl, type BlogRow } from './blog-store'
import { changeProfile, deleteBlog, type Profile } from './blogs'
import { daysIn, ownPage } from './layout'
import { OWN_POSTS_PER_PAGE, listPosts, pathOfPost, type PostHead } from './post-store'
import { unpublish } from './publishing'

interface Place {
  publicUrl: string
  secret: string
  page: number
}

export type Submission =
  (Profile & { action: 'save' }) | { action: 'unpublish'; item_uuid: string } | { action: 'delete' }

interface Outcome {
  done?: string
  problem?: string
  /** What was refused, so that it need not be typed again. */
  typed?: Profile
}

const dayOf = daysIn('en')

function lineOf({ handle }: BlogRow, post: PostHead): Markup {
  return markup`<form method="post" class="line">
<span><a href="../../${pathOfPost(handle, post)}" dir="auto">${post.title}</a><br>
${dayOf(post.published_at)}${!post.is_public && markup`<span class="quiet">, at a private address</span>`}</span>
<input type="hidden" name="item_uuid" value="${post.item_uuid}">
<button name="action" value="unpublish" aria-label="Unpublish ${post.title}">Unpublish</button>
</form>
`
}

export async function showSettings(
  { database }: SyncingContext,
  blog: BlogRow,
  { publicUrl, secret, page }: Place,
  { done, problem, typed }: Outcome = {},
): Promise<BytesAnswer> {
  const { posts, hasMore } = await listPosts(database, blog.uuid, { page, size: OWN_POSTS_PER_PAGE, withPrivate: true })
  const { name, about, handle, language = blog.language } = typed ?? blog
  const body = markup`<header><h1>Your blog</h1><p><a href="../../blogs/${blog.handle}">${blogUrl(publicUrl, blog)}</a></p></header>
${done && markup`<p role="status">${done}</p>`}
${problem && markup`<p role="alert">${problem}</p>`}
<p class="quiet">Posts are not encrypted: the server and its operator can read them, the private ones too.
Whoever has this page’s address can change the blog, until you sign out of the app that opened it.</p>
<form method="post">
<label>Name <input name="name" value="${name}" maxlength="100" dir="auto" required></label>
<label>Description <textarea name="about" rows="3" maxlength="900" dir="auto">${about}</textarea></label>
<label>Address <input name="handle" value="${handle}" maxlength="40" autocapitalize="off" required>
<span class="quiet">It follows /blogs/. Links to an earlier address stop working.</span></label>
<label>Language <input name="language" value="${language}" maxlength="35" autocapitalize="off" required>
<span class="quiet">A code such as en, de or pt-BR.</span></label>
<button name="action" value="save">Save</button>
</form>
<h2>Posts</h2>
${posts.length > 0 ? posts.map((post) => lineOf(blog, post)) : markup`<p>There are none. Publish a note from its menu in the app.</p>`}
<nav>
${page > 1 && markup`<a href="?secret=${secret}&amp;page=${page - 1}">Newer posts</a>`}
${hasMore && markup`<a href="?secret=${secret}&amp;page=${page + 1}">Older posts</a>`}
</nav>
<h2>Delete the blog</h2>
<form method="post">
<label><input type="checkbox" required> Delete it with all its posts. My notes stay as they are.</label>
<button name="action" value="delete">Delete the blog</button>
</form>`
  return ownPage(problem === undefined ? 200 : 400, 'Your blog', body)
}

export async function submitSettings(
  context: SyncingContext,
  blog: BlogRow,
  place: Place,
  submission: Submission,
): Promise<BytesAnswer> {
  if (submission.action === 'delete') {
    await deleteBlog(context, blog.user_uuid, blog.uuid)
    return ownPage(
      200,
      'The blog is deleted',
      markup`<header><h1>The blog is deleted</h1><p>You can close this page.</p></header>`,
    )
  }
  if (submission.action === 'unpublish') {
    await unpublish(context, blog, submission.item_uuid)
    return showSettings(context, blog, place, { done: 'The post is unpublished.' })
  }
  try {
    return await showSettings(context, await changeProfile(context, blog.user_uuid, blog.uuid, submission), place, {
      done: 'Saved.',
    })
  } catch (error) {
    if (!(error instanceof HttpError) || error.status >= 500) throw error
    return showSettings(context, blog, place, { problem: error.message, typed: submission })
  }
}
