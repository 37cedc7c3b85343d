import { randomBytes, randomUUID } from 'node:crypto'
import type { Item } from '@notewarden/protocol'

export type Upload = Partial<Item> & Pick<Item, 'uuid'>

function ciphertext(): string {
  return `004:${randomBytes(24).toString('hex')}:${randomBytes(48).toString('base64')}:e30=`
}

export function aNote(overrides: Partial<Item> = {}): Upload {
  return {
    uuid: randomUUID(),
    content_type: 'Note',
    content: ciphertext(),
    enc_item_key: ciphertext(),
    items_key_id: randomUUID(),
    deleted: false,
    created_at_timestamp: 0,
    updated_at_timestamp: 0,
    ...overrides,
  }
}

/** A change made to the version that `item` is. */
export function edited(item: Upload, overrides: Partial<Item> = {}): Upload {
  return { ...item, content: ciphertext(), enc_item_key: ciphertext(), ...overrides }
}

export function deleted(item: Upload): Upload {
  return { ...item, deleted: true, content: undefined, enc_item_key: undefined, items_key_id: undefined }
}
