// Compares what is sent with what the gateway says has arrived, and what it answers with what comes back.
import { randomUUID } from 'node:crypto'
import { ECHO_HEADER, plainAddress, type Echo, type Settings } from '@notewarden/platform'
import { fail, ok, warn, type Finding } from './findings'
import { parseAnswer, probe, proofHeader, type Probe, type ProbeAnswer } from './probe'

/** With made-up values. */
const APP_HEADERS = {
  Authorization: 'Bearer 1:doctor:probe',
  'Content-Type': 'application/json',
  'X-Server-Password': 'probe',
  'X-SNJS-Version': '2.200.0',
  'X-Application-Version': 'Web-3.200.0',
  'X-Valet-Token': 'probe',
  'X-Chunk-Id': '1',
  'X-Chunk-Size': '1000',
}
const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
/** The apps act on the body of each. With 498 they renew their session. */
const STATUSES = [400, 401, 404, 429, 498, 503]
/** From the range for documentation. */
const MADE_UP_ADDRESS = '203.0.113.77'
const ADDRESS_HEADERS = {
  'X-Forwarded-For': MADE_UP_ADDRESS,
  'X-Real-IP': MADE_UP_ADDRESS,
  Forwarded: `for=${MADE_UP_ADDRESS}`,
}

export interface Echoed {
  answer: ProbeAnswer
  /** Empty if something else has answered. */
  echo: Partial<Echo>
}

export type AskEcho = (request?: Probe & { status?: number; path?: string }) => Promise<Echoed>

export function createEchoes(settings: Settings, url: string): AskEcho {
  return async ({ status = 200, path = '/v1/items', headers, ...request } = {}) => {
    const answer = await probe(url + path, {
      ...request,
      headers: { ...proofHeader(settings), [ECHO_HEADER]: status, ...headers },
    })
    const echo = parseAnswer<Echo>(answer)
    return { answer, echo: echo.headers === undefined ? {} : echo }
  }
}

export async function checkAppHeaders(ask: AskEcho): Promise<Finding[]> {
  const { answer, echo } = await ask({ method: 'POST', headers: APP_HEADERS, body: Buffer.from('{}') })
  if (echo.headers === undefined) {
    return [
      fail(
        `A request with the apps' headers gets ${answer.status}. Take any sign-in or filter of the proxy off this address.`,
      ),
    ]
  }
  const lost = Object.entries(APP_HEADERS).flatMap(([name, value]) =>
    echo.headers?.[name.toLowerCase()] === value ? [] : name,
  )
  const blocked: string[] = []
  for (const method of METHODS) if ((await ask({ method })).echo.method !== method) blocked.push(method)
  const path = '/v1/login-params?email=a%2Bb%40example.org'
  const keepsQuery = (await ask({ path })).echo.url?.endsWith(path)
  const findings = [
    lost.length > 0 && fail(`The proxy drops or changes ${lost.join(', ')}. Let it pass every header of a request on.`),
    blocked.length > 0 && fail(`The proxy does not pass ${blocked.join(', ')} on. Allow every method.`),
    !keepsQuery && fail('The proxy drops or decodes the query. Let it pass the address on as it came.'),
  ].filter((finding) => finding !== false)
  return findings.length > 0 ? findings : [ok("The apps' headers and methods arrive.")]
}

async function isCached(ask: AskEcho, path: string): Promise<boolean> {
  for (const token of [randomUUID(), randomUUID()]) {
    const { echo } = await ask({ path, headers: { 'X-Valet-Token': token } })
    const seen = echo.headers?.['x-valet-token']
    if (seen !== undefined && seen !== token) return true
  }
  return false
}

export async function checkAnswers(ask: AskEcho): Promise<Finding> {
  // Under an address of its own, so that such a cache does not keep it for the apps.
  if (await isCached(ask, `/v1/files?doctor=${randomUUID()}`)) {
    return fail(
      "A cache gives one visitor another's answer. Turn it off for this address, or let it obey Cache-Control.",
    )
  }
  const replaced: number[] = []
  for (const status of STATUSES) {
    const { answer, echo } = await ask({ method: 'POST', status })
    const isJson = answer.headers['content-type']?.startsWith('application/json')
    if (answer.status !== status || echo.headers === undefined || !isJson) replaced.push(status)
  }
  return replaced.length === 0
    ? ok('They come back unchanged, errors too.')
    : fail(
        `The proxy replaces our answers with the status ${replaced.join(', ')}. Turn its error pages off: proxy_intercept_errors in nginx, ProxyErrorOverride in Apache.`,
      )
}

export async function checkVisitorAddress(settings: Settings, ask: AskEcho): Promise<Finding> {
  const { peer = '', address = '', isProxied, isTrusted, headers = {} } = (await ask()).echo
  if (!isProxied) {
    return ok(`This request came from ${plainAddress(peer)}. If that is a proxy, let it send X-Forwarded-For.`)
  }
  const isNamed = ['x-forwarded-for', 'x-real-ip', 'forwarded', settings.CLIENT_ADDRESS_HEADER ?? ''].some(
    (name) => name in headers,
  )
  if (!isNamed) {
    return warn('The proxy does not name its visitors, so they all share one lockout. Let it send X-Forwarded-For.')
  }
  if (!isTrusted) {
    return fail(
      `The proxy's forwarding headers are ignored, so all visitors share one lockout. Add ${plainAddress(peer)} to TRUST_PROXY.`,
    )
  }
  // From a trusted address, as on the server itself, a forged header is believed by design.
  const forged = (await ask({ headers: ADDRESS_HEADERS })).echo
  const chain = forged.headers?.['x-forwarded-for']?.toString() ?? MADE_UP_ADDRESS
  if (forged.address === MADE_UP_ADDRESS && chain === MADE_UP_ADDRESS) {
    return warn(
      'A visitor can claim any address. Let the proxy set X-Forwarded-For, or name the header that it does set in CLIENT_ADDRESS_HEADER.',
    )
  }
  return ok(`The proxy names its visitors: this one is ${plainAddress(address)}.`)
}

export async function checkSubPath(settings: Settings, url: string, ask: AskEcho): Promise<Finding[]> {
  const subPath = new URL(url).pathname.replace(/\/$/, '')
  if (subPath === '') return []
  return [...(await checkStripping(settings, subPath, ask)), ...(await checkBoundary(url, subPath))]
}

async function checkBoundary(url: string, subPath: string): Promise<Finding[]> {
  const { status, text } = await probe(`${url}healthcheck`)
  if (status !== 200 || text !== 'OK') return []
  return [
    warn(
      `${subPath}admin is served as ${subPath}/admin, past any rule for that. Let the proxy match ${subPath}/ with its slash.`,
    ),
  ]
}

async function checkStripping(settings: Settings, subPath: string, ask: AskEcho): Promise<Finding[]> {
  const { url: arrived = '', headers = {} } = (await ask()).echo
  const strips = !arrived.startsWith(`${subPath}/`)
  const does = `The proxy ${strips ? 'removes' : 'passes on'} ${subPath}`
  if (settings.PROXY_STRIPS_PATH === !strips) return [fail(`${does}. Set PROXY_STRIPS_PATH=${strips}.`)]
  if (settings.PROXY_STRIPS_PATH !== undefined || !strips || 'x-forwarded-prefix' in headers) return [ok(`${does}.`)]
  return [warn(`${does}. Set PROXY_STRIPS_PATH=true, so that typing it twice cannot get past the proxy's rules.`)]
}
