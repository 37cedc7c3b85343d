import { createHash, randomBytes, randomUUID } from 'node:crypto'
import type { Item, SavedItem, SessionSignIn, SyncAnswer } from '@notewarden/protocol'
import { dataOf, send, type Answer, type Headers, type Method } from './http'
import type { Upload } from './items'

export const API = '20200115'

export type Fields = Record<string, unknown>

/** An account below 004, or an old API version, gets `token` in place of `session`. */
export type SignInAnswer = Pick<SessionSignIn, 'user'> & Partial<SessionSignIn> & { token?: string }

/** The body with which an app registers. */
export function aRegistration(overrides: Fields = {}): Fields & { email: string; password: string } {
  const email = `${randomUUID()}@example.com`
  return {
    api: API,
    email,
    password: randomBytes(32).toString('hex'),
    identifier: overrides.email ?? email,
    pw_nonce: randomBytes(32).toString('hex'),
    version: '004',
    origination: 'registration',
    created: String(Date.now()),
    ...overrides,
  }
}

export function aPkcePair(): { code_verifier: string; code_challenge: string } {
  const verifier = randomBytes(32).toString('hex')
  const digest = createHash('sha256').update(verifier).digest('hex')
  return { code_verifier: verifier, code_challenge: Buffer.from(digest).toString('base64url') }
}

/** A signed-in app, without the cryptography. */
export class Device {
  readonly userUuid: string
  readonly email: string
  readonly sessionUuid: string
  token: string
  refreshToken: string | undefined
  syncToken: string | undefined
  cursorToken: string | undefined

  constructor(
    readonly url: string,
    readonly password: string,
    { user, session, token }: SignInAnswer,
  ) {
    this.userUuid = user.uuid
    this.email = user.email
    this.token = session?.access_token ?? token ?? ''
    this.refreshToken = session?.refresh_token
    this.sessionUuid = this.token.split(':')[1] ?? ''
  }

  request<Data>(method: Method, path: string, body?: unknown, headers?: Headers): Promise<Answer<Data>> {
    return send(this.url, method, path, { body, headers, token: this.token })
  }

  async sync(items: readonly unknown[] = [], extraFields: Fields = {}): Promise<SyncAnswer> {
    const body = { api: API, items, sync_token: this.syncToken, cursor_token: this.cursorToken, ...extraFields }
    const answer = dataOf(await this.request<SyncAnswer>('POST', '/v1/items', body), 'The sync')
    this.syncToken = answer.sync_token
    this.cursorToken = answer.cursor_token
    return answer
  }

  /** Pages to the end. */
  async syncAll(extraFields: Fields = {}): Promise<Item[]> {
    const items: Item[] = []
    do {
      items.push(...(await this.sync([], extraFields)).retrieved_items)
    } while (this.cursorToken)
    return items
  }

  async save(item: Upload): Promise<Upload & SavedItem> {
    const { saved_items, conflicts } = await this.sync([item])
    const [saved] = saved_items
    if (saved === undefined) throw new Error(`The item was not saved: ${conflicts.map(({ type }) => type).join()}`)
    return { ...item, ...saved }
  }
}
