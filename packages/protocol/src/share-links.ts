import { z } from 'zod'

/** What a share link serves has one of these sizes, and so has a decoy. */
export const SHARE_SIZES = [4096, 16_384, 65_536, 262_144, 1_048_576, 4_194_304] as const

export const shareLinkIdSchema = z.string().regex(/^[0-9a-f]{32}$/, 'Expected 32 hexadecimal digits')

export const shareLinkSchema = z.object({
  id: shareLinkIdSchema,
  /** What the owner's devices need to know of the link, encrypted. */
  envelope: z.string(),
  size: z.number(),
  /** Rises with every replacement. */
  version: z.number(),
  created_at: z.string(),
  expires_at: z.string().nullable(),
})
export type ListedShareLink = z.infer<typeof shareLinkSchema>
