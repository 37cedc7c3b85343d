import { createDecipheriv } from 'node:crypto'
import { z } from 'zod'

const sealedSchema = z.object({ encrypted: z.object({ iv: z.string(), tag: z.string(), ciphertext: z.string() }) })

/** A value can be marked as encrypted and be plain all the same. */
export function looksSealed(value: string): boolean {
  return /^\s*\{\s*"(version|encrypted)"/.test(value)
}

/** Undefined when the key is wrong or the value is damaged. */
export function openSealed(hexKey: string | undefined, value: string | null): string | undefined {
  if (hexKey === undefined || value === null) return undefined
  try {
    const { iv, tag, ciphertext } = sealedSchema.parse(JSON.parse(value)).encrypted
    const decipher = createDecipheriv('aes-256-gcm', Buffer.from(hexKey, 'hex'), Buffer.from(iv, 'hex'), {
      authTagLength: 16,
    })
    decipher.setAuthTag(Buffer.from(tag, 'hex'))
    return Buffer.concat([decipher.update(ciphertext, 'base64'), decipher.final()]).toString()
  } catch {
    return undefined
  }
}
