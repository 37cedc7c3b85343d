import { z } from 'zod'

/** `private` is left out of the index and the feed, and has an address that cannot be guessed. */
export const visibilitySchema = z.enum(['public', 'private'])
export type Visibility = z.infer<typeof visibilitySchema>

export const postSchema = z.object({
  itemUuid: z.string(),
  title: z.string(),
  visibility: visibilitySchema,
  url: z.string(),
  publishedAt: z.string(),
  updatedAt: z.string(),
})
export type Post = z.infer<typeof postSchema>

export const postPageSchema = z.object({ posts: z.array(postSchema), hasMore: z.boolean() })
export type PostPage = z.infer<typeof postPageSchema>

export const blogSchema = z.object({
  id: z.string(),
  name: z.string(),
  about: z.string(),
  handle: z.string(),
  language: z.string(),
  url: z.string(),
  post: postSchema.optional().describe('What it has of the note that was asked about'),
})
export type Blog = z.infer<typeof blogSchema>

export const blogListSchema = z.object({ enabled: z.boolean(), blogs: z.array(blogSchema) })
export type BlogList = z.infer<typeof blogListSchema>

/** An entry of the setting `LISTED_AUTHOR_SECRETS`. */
export interface ListedAuthor {
  authorId: string
  secret: string
  hostUrl: string
}
