import { refusalOf, type Api } from '../account/api'
import { patientFetch } from '../account/patient-fetch'
import { fromBase64, randomHex, randomUuid, ready, sodium, toBase64 } from '../encryption/sodium'
import { textOf, type Content } from '../content/content'

export const FILE = 'SN|File'
/** The `reference_type` with which a file item names its note. */
export const FILE_TO_NOTE = 'FileToNote'

const CHUNK_BYTES = 5_000_000

type FileCall = (method: string, path: string, headers?: Record<string, string>, body?: Uint8Array) => Promise<Response>

async function withValetToken(
  api: Api,
  operation: string,
  remoteIdentifier: string,
  unencryptedFileSize = 0,
): Promise<FileCall> {
  const resources = [{ remoteIdentifier, unencryptedFileSize }]
  const { valetToken } = await api.call<{ valetToken: string }>('POST', '/v1/files/valet-tokens', {
    operation,
    resources,
  })
  return async (method, path, headers, body) => {
    const response = await patientFetch(`${api.filesUrl}/v1/files${path}`, {
      method,
      body,
      headers: { 'x-valet-token': valetToken, ...headers },
    })
    if (!response.ok) throw await refusalOf(response)
    return response
  }
}

/** Resolves to the content of the file item, which holds the key. The caller adds it to the notebook. */
export async function uploadAttachment(
  api: Api,
  name: string,
  file: Blob,
  onProgress?: (bytes: number) => void,
): Promise<Content> {
  await ready
  const remoteIdentifier = randomUuid()
  const key = randomHex(32)
  const encryptedChunkSizes = [] as number[]
  const { state, header } = sodium.crypto_secretstream_xchacha20poly1305_init_push(sodium.from_hex(key))
  const call = await withValetToken(api, 'write', remoteIdentifier, file.size)
  await call('POST', '/upload/create-session')
  for (let start = 0; start < file.size || start === 0; start += CHUNK_BYTES) {
    const plain = new Uint8Array(await file.slice(start, start + CHUNK_BYTES).arrayBuffer())
    const tag = start + CHUNK_BYTES >= file.size ? sodium.crypto_secretstream_xchacha20poly1305_TAG_FINAL : 0
    const chunk = sodium.crypto_secretstream_xchacha20poly1305_push(state, plain, remoteIdentifier, tag)
    const headers = {
      'x-chunk-id': String(encryptedChunkSizes.push(chunk.length)),
      'Content-Type': 'application/octet-stream',
    }
    await call('POST', '/upload/chunk', headers, chunk)
    onProgress?.(start + plain.length)
  }
  await call('POST', '/upload/close-session')
  const mimeType = file.type || 'application/octet-stream'
  return {
    name,
    mimeType,
    decryptedSize: file.size,
    encryptedChunkSizes,
    encryptionHeader: toBase64(header),
    key,
    remoteIdentifier,
  }
}

export async function downloadAttachment(api: Api, content: Content): Promise<Blob> {
  await ready
  const remoteIdentifier = textOf(content, 'remoteIdentifier')
  const state = sodium.crypto_secretstream_xchacha20poly1305_init_pull(
    fromBase64(textOf(content, 'encryptionHeader')),
    sodium.from_hex(textOf(content, 'key')),
  )
  if (!Array.isArray(content.encryptedChunkSizes)) {
    throw new Error('This attachment is in a form that only an official app can open.')
  }
  const call = await withValetToken(api, 'read', remoteIdentifier)
  const parts: BlobPart[] = []
  let start = 0
  for (const size of content.encryptedChunkSizes as number[]) {
    const response = await call('GET', '', { Range: `bytes=${start}-`, 'x-chunk-size': String(size) })
    const opened = sodium.crypto_secretstream_xchacha20poly1305_pull(
      state,
      new Uint8Array(await response.arrayBuffer()),
      remoteIdentifier,
    )
    if (!opened) throw new Error('The attachment is damaged.')
    parts.push(new Blob([opened.message as BlobPart]))
    start += size
  }
  // Never the type that the item claims: opened as a page, the blob would run in our origin.
  return new Blob(parts, { type: 'application/octet-stream' })
}

export async function deleteAttachment(api: Api, content: Content): Promise<void> {
  await (
    await withValetToken(api, 'delete', textOf(content, 'remoteIdentifier'))
  )('DELETE', '')
}
