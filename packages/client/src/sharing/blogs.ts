import type { Blog, BlogList, Post, PostPage, Visibility } from '@notewarden/protocol'
import type { Api } from '../account/api'
import type { PlainItem } from '../content/content'
import { withKindGuessed } from '../content/note-kinds'
import { publicationOf } from './publication'
import { withPictureData, type PictureReader } from './shared-pictures'

/** A little below the server's limit for a post's Markdown. */
const POST_BYTES = 2_000_000
/** By how a picture begins in base64. */
const PICTURE_TYPES = { iVBOR: 'png', '/9j/': 'jpeg', R0lGOD: 'gif', UklGR: 'webp' }

export interface PostDraft {
  title: string
  text: string
}

/** As Markdown, with the attached pictures that it shows put into the text, as far as they fit. */
export async function draftOfPost(
  note: PlainItem,
  items: ReadonlyMap<string, PlainItem>,
  read: PictureReader,
): Promise<PostDraft> {
  const publication = publicationOf({ ...note, content: withKindGuessed(note.content) }, items)
  const { pages, pictures = [] } = await withPictureData(publication, items, read, POST_BYTES)
  const [page] = pages
  if (page === undefined) throw new Error('A note in the trash, or an authenticator, is not published.')
  let { text } = page
  for (const { id, data } of pictures) {
    const type = Object.entries(PICTURE_TYPES).find(([start]) => data.startsWith(start))?.[1]
    if (type !== undefined) text = text.replaceAll(`](attachment:${id}`, `](data:image/${type};base64,${data}`)
  }
  return { title: page.title, text }
}

/** An account's blogs. What is published here is not encrypted. */
export class Blogs {
  constructor(private readonly api: Api) {}

  /** With a note's uuid, each blog comes with its post of that note. */
  list(noteUuid?: string): Promise<BlogList> {
    return this.api.call('GET', noteUuid === undefined ? '/v1/blogs' : `/v1/blogs?item_uuid=${noteUuid}`)
  }

  async create(): Promise<Blog> {
    return (await this.api.call<{ blog: Blog }>('POST', '/v1/blogs', {})).blog
  }

  async describe(id: string, profile: Pick<Blog, 'name' | 'about' | 'handle' | 'language'>): Promise<Blog> {
    return (await this.api.call<{ blog: Blog }>('PUT', `/v1/blogs/${id}`, profile)).blog
  }

  remove(id: string): Promise<void> {
    return this.api.call('DELETE', `/v1/blogs/${id}`)
  }

  posts(id: string, page = 1): Promise<PostPage> {
    return this.api.call('GET', `/v1/blogs/${id}/posts?page=${page}`)
  }

  /** Without a visibility, it updates the post. */
  async publish(id: string, noteUuid: string, draft: PostDraft, visibility?: Visibility): Promise<Post> {
    return (await this.api.call<{ post: Post }>('PUT', `/v1/blogs/${id}/posts/${noteUuid}`, { ...draft, visibility }))
      .post
  }

  unpublish(id: string, noteUuid: string): Promise<void> {
    return this.api.call('DELETE', `/v1/blogs/${id}/posts/${noteUuid}`)
  }
}
