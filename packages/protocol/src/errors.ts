import { z } from 'zod'

export const errorTagSchema = z.enum([
  'invalid-auth',
  'expired-access-token',
  'revoked-session',
  'invalid-parameters',
  'invalid-refresh-token',
  'expired-refresh-token',
  'mfa-required',
  'mfa-invalid',
  'u2f-required',
  'read-only-access',
  'no-space',
])
export type ErrorTag = z.infer<typeof errorTagSchema>

export const errorBodySchema = z.object({
  error: z.object({
    message: z.string(),
    tag: errorTagSchema.optional(),
    payload: z.record(z.string(), z.string()).optional(),
  }),
})
export type ErrorBody = z.infer<typeof errorBodySchema>
