import { json } from 'node:stream/consumers'
import { OperatorError, errorCode, errorMessage, existingSecret } from '@notewarden/platform/settings'
import type { Settings } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'
import { findInstance, localUrl, requestLocally, schemeOf } from '@notewarden/server/lifecycle'

const TIMEOUT_MILLISECONDS = 30_000
const ZIP_TIMEOUT_MILLISECONDS = 300_000

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'

function notRunning(): OperatorError {
  return new OperatorError(`Notewarden is not running: start it with "${commandName()} start", then try again.`)
}

function findServer(settings: Settings): string {
  const instance = findInstance(settings.DATA_DIR)
  if (instance?.url !== undefined) return instance.url
  if (instance !== undefined) throw new OperatorError('Notewarden is still starting: try again in a moment.')
  // A gateway that runs by itself leaves no record. In any other case the port may be another program's.
  if (settings.REDIS_URL === undefined) throw notRunning()
  // Compose gives the gateway a container, and so an address, of its own.
  return process.env.NOTEWARDEN_GATEWAY?.replace(/^http(?=:)/, schemeOf(settings)) || localUrl(settings)
}

function findToken(settings: Settings): string {
  const token = existingSecret(settings, 'ADMIN_TOKEN')
  if (token === undefined) {
    throw new OperatorError(`There is no admin token in ${settings.DATA_DIR}: set ADMIN_TOKEN to the server's.`)
  }
  return token
}

/** The admin API of the server that runs on these settings. Every failure is an `OperatorError`. */
export class AdminClient {
  private readonly url: string
  private readonly token: string

  constructor(settings: Settings) {
    this.url = findServer(settings)
    this.token = findToken(settings)
  }

  /** `path` follows `/admin/api`. A buffer goes as a zip, and any other body as JSON. */
  async call<Answer>(method: Method, path: string, body?: unknown): Promise<Answer> {
    const { status, answer } = await this.send(method, path, body).catch((error: unknown) => {
      if (['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN'].includes(errorCode(error) ?? '')) throw notRunning()
      throw new OperatorError(
        `${this.url} gave no usable answer (${errorMessage(error)}): see "${commandName()} logs".`,
      )
    })
    if (status < 300) return answer as Answer
    if (status === 401) {
      throw new OperatorError(
        'The server refuses this admin token: set ADMIN_TOKEN to the one that it was started with.',
      )
    }
    const refusal = answer as { error?: { message?: string } } | null
    throw new OperatorError(refusal?.error?.message ?? `The server answered ${status}.`)
  }

  private send(method: Method, path: string, body: unknown): Promise<{ status: number; answer: unknown }> {
    const isZip = Buffer.isBuffer(body)
    const content = isZip ? body : (JSON.stringify(body) ?? '')
    const headers = {
      Authorization: `Bearer ${this.token}`,
      'Content-Type': isZip ? 'application/zip' : 'application/json',
      'Content-Length': Buffer.byteLength(content),
    }
    const options = {
      method,
      headers,
      signal: AbortSignal.timeout(isZip ? ZIP_TIMEOUT_MILLISECONDS : TIMEOUT_MILLISECONDS),
    }
    return new Promise((resolve, reject) => {
      requestLocally(`${this.url}/admin/api${path}`, options, (response) => {
        const status = response.statusCode ?? 500
        if (status !== 204) {
          json(response).then((answer) => resolve({ status, answer }), reject)
          return
        }
        response.resume()
        resolve({ status, answer: undefined })
      })
        .on('error', reject)
        .end(content)
    })
  }
}
