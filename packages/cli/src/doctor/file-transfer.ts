import { randomBytes } from 'node:crypto'
import { signProbeToken } from '@notewarden/files'
import { existingSecret, type Settings } from '@notewarden/platform'
import { fail, ok, warn, type Finding } from './findings'
import { parseAnswer, probe, type Probe, type ProbeAnswer } from './probe'
import { createEchoes } from './proxy'

const CHUNK_BYTES = 300_000

function explainRefusal(step: string, answer: ProbeAnswer): Finding {
  const { status, headers } = answer
  const message = parseAnswer<{ error: { message?: string } }>(answer).error?.message
  if (message === undefined || headers['x-request-id'] === undefined) {
    return fail(`${step} gets ${status} from the proxy. Let it pass /v1/files on, with every method.`)
  }
  const advice: Record<number, string> = {
    401: "Let the proxy pass X-Valet-Token on, and run this with the server's settings.",
    404: 'Correct or remove FILES_SERVER_URL.',
  }
  return fail(`${step} gets ${status}: ${message} ${advice[status] ?? "See the server's log."}`)
}

/** Two chunks up and down again, as an app does it. The file belongs to no account, and is deleted. */
export async function checkFileTransfer(settings: Settings, filesUrl: string): Promise<Finding[]> {
  const secret = existingSecret(settings, 'VALET_TOKEN_SECRET')
  if (secret === undefined) return [warn("No file was sent. Run this with the server's settings.")]
  const chunks = [randomBytes(CHUNK_BYTES), randomBytes(CHUNK_BYTES)]
  const size = chunks.length * CHUNK_BYTES
  const [writing, reading, deleting] = await Promise.all(
    (['write', 'read', 'delete'] as const).map((operation) => signProbeToken(secret, operation, size)),
  )
  // The query keeps it out of a cache that would hand it to the apps.
  const query = `?doctor=${randomBytes(8).toString('hex')}`
  const send = (token: string | undefined, path: string, request: Probe): Promise<ProbeAnswer> =>
    probe(`${filesUrl}/v1/files${path}${query}`, {
      ...request,
      headers: { 'X-Valet-Token': token, ...request.headers },
    })

  async function upload(): Promise<Finding | undefined> {
    const steps: [string, Probe][] = [
      ['create-session', {}],
      ...chunks.map((body, index): [string, Probe] => ['chunk', { body, headers: { 'X-Chunk-Id': index + 1 } }]),
      ['close-session', {}],
    ]
    for (const [step, request] of steps) {
      const answer = await send(writing, `/upload/${step}`, { method: 'POST', ...request })
      if (answer.status !== 200) return explainRefusal('An upload', answer)
    }
    return undefined
  }

  async function download(): Promise<Finding | undefined> {
    for (const [index, chunk] of chunks.entries()) {
      const start = index * CHUNK_BYTES
      const answer = await send(reading, '', { headers: { Range: `bytes=${start}-`, 'X-Chunk-Size': CHUNK_BYTES } })
      if (answer.status >= 400) return explainRefusal('A download', answer)
      const hasRange = answer.headers['content-range'] === `bytes ${start}-${start + CHUNK_BYTES - 1}/${size}`
      const isReadable = /content-range/i.test(answer.headers['access-control-expose-headers'] ?? '')
      if (answer.status !== 206 || !hasRange || !isReadable || !answer.bytes.equals(chunk)) {
        return fail(
          "A download comes back changed. Turn the proxy's cache, compression and rewriting off for /v1/files, and let it keep Content-Range and the Access-Control headers.",
        )
      }
    }
    return undefined
  }

  const failure = (await upload()) ?? (await download())
  const deletion = await send(deleting, '', { method: 'DELETE' })
  if (failure !== undefined) return [failure]
  if (deletion.status !== 200) return [explainRefusal('A deletion', deletion)]
  const works = ok('A file was sent, fetched and deleted.')
  const { echo } = await createEchoes(settings, filesUrl)({ path: `/v1/files${query}`, headers: { Range: 'bytes=0-' } })
  if (echo.headers === undefined || 'range' in echo.headers) return [works]
  return [
    works,
    warn(
      'A cache in the proxy drops the Range header, so a download cannot resume. Turn it off here: "proxy_cache off" in nginx.',
    ),
  ]
}
