import { randomBytes } from 'node:crypto'
import type { Device } from './device'
import { dataOf } from './http'

export function aSharedCopy(size = 4096): { envelope: string; content: string } {
  return { envelope: 'an envelope', content: randomBytes(size).toString('base64') }
}

/** Resolves to the link's id. */
export async function shareLink(device: Device, fields: object = {}): Promise<string> {
  const body = { ...aSharedCopy(), ...fields }
  return dataOf(await device.request<{ link: { id: string } }>('POST', '/v1/share-links', body), 'The link').link.id
}
