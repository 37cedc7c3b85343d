import { storableText } from '@notewarden/protocol'

const MAX_NAME_LENGTH = 254

export function normaliseName(typed: string): string {
  return typed.trim().toLowerCase()
}

/** The apps derive such a name from a phrase, for people who want to leave no trace. */
export function isPrivateName(name: string): boolean {
  return name.length === 64 && !name.includes('@')
}

/** Any name that an account may have, however old. */
export const nameSchema = storableText(1000)
  .transform(normaliseName)
  .refine((name) => name !== '', 'must not be empty')

export const newNameSchema = nameSchema.refine(
  (name) => name.length >= 3 && name.length <= MAX_NAME_LENGTH && !/[\s\p{Cc}]/u.test(name),
  `must have 3 to ${MAX_NAME_LENGTH} characters, without spaces or control characters`,
)
