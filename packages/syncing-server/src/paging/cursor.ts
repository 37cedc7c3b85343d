import { z } from 'zod'

/** A place in a list that is ordered by a time, and then by uuid. */
export interface Cursor {
  time: number
  uuid: string
}

export const pageQuerySchema = z.object({
  cursor: z
    .string()
    .regex(/^-?\d{1,16}\.[\w-]{0,36}$/, 'must be the "cursor" of an earlier answer')
    .transform((text): Cursor => ({ time: parseInt(text, 10), uuid: text.slice(text.indexOf('.') + 1) }))
    .optional(),
})

export const pageFields = { cursor: z.string().optional().describe('Set when more follows. Ask again with it.') }

export function toCursorText(cursor: Cursor | undefined): string | undefined {
  return cursor && `${cursor.time}.${cursor.uuid}`
}
