import { randomBytes, randomUUID } from 'node:crypto'
import { Agent, request, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http'
import type { Item, SessionSignIn, SyncAnswer } from '@notewarden/protocol'
import { API, aPkcePair, aRegistration } from '../device'
import { aNote, type Upload } from '../items'

const agent = new Agent({ keepAlive: true })

/** 2 kB in all, shaped like ciphertext. */
export function aFullNote(overrides: Partial<Item> = {}): Upload {
  const encrypted = (bytes: number): string =>
    `004:${randomBytes(24).toString('hex')}:${randomBytes(bytes).toString('base64')}:e30=`
  return aNote({ content: encrypted(1340), enc_item_key: encrypted(80), ...overrides })
}

/** Plain node:http, because the test devices' library costs more than the server does. */
export function open(
  url: string,
  method: string,
  headers: OutgoingHttpHeaders,
  body?: string | Buffer,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) =>
    request(url, { method, agent, headers }, resolve).on('error', reject).end(body),
  )
}

export async function exchange(
  url: string,
  method: string,
  headers: OutgoingHttpHeaders,
  body?: string | Buffer,
): Promise<Buffer> {
  const answer = await open(url, method, headers, body)
  const pieces: Buffer[] = []
  await new Promise((resolve, reject) =>
    answer
      .on('data', (piece: Buffer) => pieces.push(piece))
      .on('end', resolve)
      .on('error', reject),
  )
  const bytes = Buffer.concat(pieces)
  if ((answer.statusCode ?? 500) >= 300) {
    throw new Error(`${method} ${url} answered ${answer.statusCode}: ${bytes.toString().slice(0, 300)}`)
  }
  return bytes
}

export async function callJson<Data>(
  url: string,
  method: string,
  body: object | undefined,
  token?: string,
): Promise<Data> {
  const headers = {
    'Content-Type': 'application/json',
    ...(token !== undefined && { Authorization: `Bearer ${token}` }),
  }
  const answer = JSON.parse((await exchange(url, method, headers, body && JSON.stringify(body))).toString()) as {
    data?: Data
  }
  return answer.data ?? (answer as Data)
}

export class BenchDevice {
  private position: Pick<Partial<SyncAnswer>, 'sync_token' | 'cursor_token'> = {}

  private constructor(
    readonly url: string,
    private readonly password: string,
    readonly signedIn: SessionSignIn,
  ) {}

  static async register(url: string): Promise<BenchDevice> {
    const registration = aRegistration({ email: `bench${randomUUID().replaceAll('-', '')}@example.com` })
    return new BenchDevice(url, registration.password, await callJson(`${url}/v1/users`, 'POST', registration))
  }

  async another(): Promise<BenchDevice> {
    const { url, password } = this
    const { code_challenge, code_verifier } = aPkcePair()
    const common = { api: API, email: this.signedIn.user.email }
    await callJson(`${url}/v2/login-params`, 'POST', { ...common, code_challenge })
    return new BenchDevice(
      url,
      password,
      await callJson(`${url}/v2/login`, 'POST', { ...common, password, code_verifier }),
    )
  }

  call<Data>(method: string, path: string, body?: object): Promise<Data> {
    return callJson(this.url + path, method, body, this.signedIn.session.access_token)
  }

  async sync(items: readonly Upload[] = []): Promise<SyncAnswer> {
    const answer = await this.call<SyncAnswer>('POST', '/v1/items', { api: API, limit: 150, items, ...this.position })
    if (answer.saved_items.length !== items.length) throw new Error('An item was not saved.')
    this.position = { sync_token: answer.sync_token, cursor_token: answer.cursor_token }
    return answer
  }

  async pull(onPage: (items: Item[]) => void = () => undefined): Promise<void> {
    do onPage((await this.sync()).retrieved_items)
    while (this.position.cursor_token)
  }

  /** Saves a new note, and resolves to the step that edits it once more. */
  async editor(fields: Partial<Item> = {}): Promise<() => Promise<void>> {
    let [saved] = (await this.sync([aFullNote(fields)])).saved_items
    return async () => {
      const edit = aFullNote({ ...fields, uuid: saved?.uuid, updated_at_timestamp: saved?.updated_at_timestamp })
      saved = (await this.sync([edit])).saved_items[0]
    }
  }
}
