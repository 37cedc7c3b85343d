import { createCipheriv, createHmac } from 'node:crypto'
import { SHARE_SIZES } from '@notewarden/protocol'

/** Of 256 decoys, how many have each size or a smaller one. Most real notes are short too. */
const CUMULATIVE_SHARES = [156, 216, 242, 251, 255, 256]

export interface Served {
  size: number
  load(): Promise<Buffer>
}

/** What an id without a link answers: always the same, and to anyone without the secret just like a ciphertext. */
export function decoyFor(secret: string, id: string): Served {
  // An account name, for which the same secret makes key params, cannot be mistaken for this.
  const key = createHmac('sha256', `share link decoys ${secret}`).digest()
  const seed = createHmac('sha512', key).update(id).digest()
  const size = SHARE_SIZES[CUMULATIVE_SHARES.findIndex((share) => seed.readUInt8(48) < share)] ?? SHARE_SIZES[0]
  return {
    size,
    load: async () =>
      createCipheriv('aes-256-ctr', seed.subarray(0, 32), seed.subarray(32, 48)).update(Buffer.alloc(size)),
  }
}
