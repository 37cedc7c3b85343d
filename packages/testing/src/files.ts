import { randomUUID } from 'node:crypto'
import type { Device } from './device'
import { dataOf, send, type Answer, type Headers, type Method } from './http'

/** The file routes, as one valet token may use them. */
export class FileTicket {
  constructor(
    readonly url: string,
    readonly token: string,
    readonly base = '/v1/files',
  ) {}

  request(method: Method, path: string, headers: Headers = {}, rawBody?: Buffer): Promise<Answer> {
    return send(this.url, method, this.base + path, { rawBody, headers: { 'x-valet-token': this.token, ...headers } })
  }

  open(): Promise<Answer> {
    return this.request('POST', '/upload/create-session')
  }

  chunk(id: number, bytes: Buffer): Promise<Answer> {
    return this.request(
      'POST',
      '/upload/chunk',
      { 'x-chunk-id': String(id), 'Content-Type': 'application/octet-stream' },
      bytes,
    )
  }

  close(): Promise<Answer> {
    return this.request('POST', '/upload/close-session')
  }

  async upload(bytes: Buffer, chunkSize = 5_000_000): Promise<void> {
    dataOf(await this.open(), 'Opening the upload')
    for (let start = 0; start < bytes.length; start += chunkSize) {
      dataOf(await this.chunk(start / chunkSize + 1, bytes.subarray(start, start + chunkSize)), 'The chunk')
    }
    dataOf(await this.close(), 'Closing the upload')
  }

  async download(): Promise<Buffer> {
    const { status, body } = await this.request('GET', '', { range: 'bytes=0-' })
    if (status !== 206) throw new Error(`The download answered ${status}: ${JSON.stringify(body)}`)
    return body as Buffer
  }
}

export function askForValetToken(
  device: Device,
  operation: string,
  remoteIdentifier: string,
  size = 0,
): Promise<Answer<{ valetToken: string }>> {
  return device.request('POST', '/v1/files/valet-tokens', {
    operation,
    resources: [{ remoteIdentifier, unencryptedFileSize: size }],
  })
}

export async function fileTicket(
  device: Device,
  operation: string,
  remoteIdentifier: string,
  size = 0,
): Promise<FileTicket> {
  return new FileTicket(
    device.url,
    dataOf(await askForValetToken(device, operation, remoteIdentifier, size), 'The valet token').valetToken,
  )
}

/** Resolves to the file's remote identifier. */
export async function uploadFile(
  device: Device,
  bytes: Buffer,
  remoteIdentifier: string = randomUUID(),
  chunkSize?: number,
): Promise<string> {
  await (await fileTicket(device, 'write', remoteIdentifier, bytes.length)).upload(bytes, chunkSize)
  return remoteIdentifier
}

export async function downloadFile(device: Device, remoteIdentifier: string): Promise<Buffer> {
  return (await fileTicket(device, 'read', remoteIdentifier)).download()
}

export async function bytesUsed(device: Device): Promise<number> {
  const path = `/v1/users/${device.userUuid}/subscription-settings/file_upload_bytes_used`
  return Number(dataOf(await device.request<{ setting: { value: string } }>('GET', path), 'The usage').setting.value)
}
