// What the official apps show in a note's Listed menu.
import type { Post } from '@notewarden/protocol'
import { z } from 'zod'
import { blogUrl, type BlogRow } from './blog-store'

const IN_THE_CLEAR = 'The server gets this note unencrypted, and can read it.'

const actionSchema = z.object({
  label: z.string(),
  desc: z.string().optional(),
  url: z.string(),
  verb: z.enum(['show', 'post']),
  context: z.literal('Item'),
  content_types: z.array(z.string()),
  access_type: z.enum(['decrypted', 'encrypted']).optional(),
})
type Action = z.infer<typeof actionSchema>

export const menuSchema = z.object({
  name: z.string(),
  display_name: z.string(),
  description: z.string(),
  content_type: z.literal('Extension'),
  supported_types: z.array(z.string()),
  url: z.string(),
  author_url: z.string(),
  settings_url: z.string(),
  actions: z.array(actionSchema),
})

const ON_NOTES = { context: 'Item' as const, content_types: ['Note'] }

function opening(label: string, url: string): Action {
  return { ...ON_NOTES, label, url, verb: 'show' }
}

function sending(label: string, url: string): Action {
  return { ...ON_NOTES, label, url, verb: 'post', access_type: 'decrypted', desc: IN_THE_CLEAR }
}

export function menuOf(
  publicUrl: string,
  blog: BlogRow,
  secret: string,
  post: Post | undefined,
): z.infer<typeof menuSchema> {
  const at = (path: string, query = ''): string => `${publicUrl}/authors/${blog.uuid}/${path}?secret=${secret}${query}`
  // The apps show the label alone, so that is where the warning has to be.
  const toBlog = sending('Publish to the blog (not encrypted)', at('publish', '&visibility=public'))
  const ofNote: Action[] =
    post === undefined
      ? [toBlog, sending('Publish to a private address (not encrypted)', at('publish', '&visibility=private'))]
      : [
          sending(post.visibility === 'public' ? 'Update the post' : 'Update the private post', at('publish')),
          opening('Open the post', post.url),
          ...(post.visibility === 'private' ? [toBlog] : []),
          {
            ...ON_NOTES,
            label: 'Unpublish',
            url: at('unpublish', `&item_uuid=${post.itemUuid}`),
            verb: 'post',
            access_type: 'encrypted',
          },
        ]
  return {
    name: blog.name,
    display_name: blog.name,
    description: `A blog on this server. ${IN_THE_CLEAR}`,
    content_type: 'Extension',
    supported_types: ['Note'],
    url: at('extension'),
    author_url: blogUrl(publicUrl, blog),
    settings_url: at('settings'),
    actions: [...ofNote, opening('Open the blog', blogUrl(publicUrl, blog)), opening('Settings', at('settings'))],
  }
}
