import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto'

const CIPHER = 'aes-256-gcm'
const IV_BYTES = 12
const TAG_BYTES = 16
const FORMAT = '1:'

/** `label` ties the value to its place, so that it cannot be copied to another account. */
export function seal(hexKey: string, label: string, plain: string): string {
  const iv = randomBytes(IV_BYTES)
  const cipher = createCipheriv(CIPHER, Buffer.from(hexKey, 'hex'), iv).setAAD(Buffer.from(label))
  const ciphertext = Buffer.concat([cipher.update(plain, 'utf8'), cipher.final()])
  return FORMAT + Buffer.concat([iv, cipher.getAuthTag(), ciphertext]).toString('base64')
}

/** Throws when the key or the label is wrong. */
export function unseal(hexKey: string, label: string, sealed: string): string {
  const bytes = Buffer.from(sealed.slice(FORMAT.length), 'base64')
  const decipher = createDecipheriv(CIPHER, Buffer.from(hexKey, 'hex'), bytes.subarray(0, IV_BYTES), {
    authTagLength: TAG_BYTES,
  })
  decipher.setAAD(Buffer.from(label)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES))
  return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString('utf8')
}
