import { z } from 'zod'

export const POST_LIMITS = { bodyBytes: 6 * 1024 * 1024, markdownBytes: 2 * 1024 * 1024, htmlBytes: 4 * 1024 * 1024 }

/** The part of a note's content that a post is made from. */
export const draftSchema = z.object({
  title: z.string().nullish(),
  text: z.string().nullish(),
  noteType: z.string().max(200).nullish(),
  editorIdentifier: z.string().max(200).nullish(),
})
export type Draft = z.infer<typeof draftSchema>

export interface Rendered {
  title: string
  summary: string
  html: string
  markdown: string
}

export type Rendering = Rendered | { refusal: string }
