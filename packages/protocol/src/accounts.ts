import { z } from 'zod'
import { microsSchema, uuidSchema } from './primitives'

export const protocolVersionSchema = z.enum(['001', '002', '003', '004'])

export const keyParamsSchema = z.object({
  identifier: z.string(),
  version: protocolVersionSchema,
  pw_nonce: z.string().optional(),
  created: z.union([z.string(), z.number()]).optional(),
  origination: z.string().optional(),
  email: z.string().optional(),
  pw_cost: z.number().optional(),
  pw_salt: z.string().optional(),
  pw_alg: z.string().optional(),
  pw_func: z.string().optional(),
  pw_key_size: z.number().optional(),
})
export type KeyParams = z.infer<typeof keyParamsSchema>

export const sessionTokensSchema = z.object({
  access_token: z.string(),
  refresh_token: z.string(),
  access_expiration: z.int().describe('Milliseconds since 1970'),
  refresh_expiration: z.int().describe('Milliseconds since 1970'),
  readonly_access: z.boolean(),
})
export type SessionTokens = z.infer<typeof sessionTokensSchema>

const userSchema = z.object({ uuid: uuidSchema, email: z.string(), protocolVersion: protocolVersionSchema })

const sessionSignInSchema = z.object({ session: sessionTokensSchema, key_params: keyParamsSchema, user: userSchema })
export type SessionSignIn = z.infer<typeof sessionSignInSchema>

/** Accounts below 004 and old API versions get one token that is never refreshed. */
export const signInSchema = z.union([sessionSignInSchema, z.object({ user: userSchema, token: z.string() })])
export type SignIn = z.infer<typeof signInSchema>

export const listedSessionSchema = z.object({
  uuid: uuidSchema,
  api_version: z.string(),
  created_at: z.string(),
  updated_at: z.string(),
  device_info: z.string(),
  current: z.boolean(),
  readonly_access: z.boolean(),
})
export type ListedSession = z.infer<typeof listedSessionSchema>

export const settingSchema = z.object({
  uuid: uuidSchema,
  name: z.string(),
  value: z.string().nullable(),
  createdAt: microsSchema,
  updatedAt: microsSchema,
  sensitive: z.boolean(),
})
export type Setting = z.infer<typeof settingSchema>
