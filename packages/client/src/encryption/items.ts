import type { Item, KeyParams } from '@notewarden/protocol'
import type { Content } from '../content/content'
import type { Key } from './root-key'
import { randomHex } from './sodium'
import { decryptString, encryptString } from './strings'

/** An item as it travels and is stored: encrypted, and with any field that we do not know. */
export type Payload = Partial<Item> & Pick<Item, 'uuid' | 'content_type'>

export function encryptContent(
  uuid: string,
  content: Content,
  hexKey: string,
  keyParams?: KeyParams,
): Pick<Item, 'content' | 'enc_item_key'> {
  const itemKey = randomHex(32)
  return {
    content: encryptString(JSON.stringify(content), itemKey, uuid, keyParams),
    enc_item_key: encryptString(itemKey, hexKey, uuid, keyParams),
  }
}

export function decryptContent(
  { uuid, content, enc_item_key }: Pick<Payload, 'uuid' | 'content' | 'enc_item_key'>,
  key: Key,
): Content | undefined {
  const itemKey = typeof enc_item_key === 'string' ? decryptString(enc_item_key, key, uuid) : undefined
  if (itemKey === undefined || typeof content !== 'string') return undefined
  const json = decryptString(
    content,
    { version: key.version, key: itemKey.slice(0, 64), authKey: itemKey.slice(64) },
    uuid,
  )
  try {
    const parsed: unknown = JSON.parse(json ?? '')
    return typeof parsed === 'object' && parsed !== null ? (parsed as Content) : undefined
  } catch {
    return undefined
  }
}
