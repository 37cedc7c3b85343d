import { createHmac } from 'node:crypto'
import { protocolVersionSchema, storableText, type KeyParams } from '@notewarden/protocol'
import { z } from 'zod'

function orAbsent<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.nullish().transform((value) => value ?? undefined)
}

const field = storableText(1000)

/** The fields that a client sends beside a new password. */
export const keyParamsInputSchema = z.object({
  version: protocolVersionSchema,
  identifier: orAbsent(field),
  pw_nonce: orAbsent(field.min(1)),
  created: orAbsent(z.union([field, z.number()])),
  origination: orAbsent(field),
  pw_cost: orAbsent(z.int().positive()),
  pw_salt: orAbsent(field.min(1)),
  pw_alg: orAbsent(field),
  pw_func: orAbsent(field),
  pw_key_size: orAbsent(z.int().positive()),
})
export type KeyParamsInput = z.infer<typeof keyParamsInputSchema>

/** Without its salt, no device could derive the account's keys again. */
export function hasSalt({ version, pw_nonce, pw_salt }: KeyParamsInput): boolean {
  return pw_nonce !== undefined || (version < '003' && pw_salt !== undefined)
}

export const MISSING_SALT = { path: ['pw_nonce'], message: 'is required' }

export function toKeyParams(input: KeyParamsInput, identifier: string): KeyParams {
  const { version, pw_nonce, created, origination, pw_cost, pw_salt, pw_alg, pw_func, pw_key_size } = input
  const email = version < '003' ? identifier : undefined
  return { created, email, identifier, origination, pw_alg, pw_cost, pw_func, pw_key_size, pw_nonce, pw_salt, version }
}

/** Leaves out when and why the password was set, which is no stranger's business. */
export function toAnonymousKeyParams(keyParams: KeyParams): KeyParams {
  return { ...keyParams, created: undefined, origination: undefined }
}

/** What a 004 account would answer, the same every time. */
export function pseudoKeyParams(name: string, key: string): KeyParams {
  return { identifier: name, pw_nonce: createHmac('sha256', key).update(name).digest('hex'), version: '004' }
}
