import { SERVICE_NAMES, type ServiceName } from '@notewarden/domain-events'
import {
  Turns,
  Unavailable,
  accountOf,
  innerAddresses,
  mapInTurn,
  readProcess,
  sendError,
  type Credentials,
  type Figure,
  type GatewayRecords,
  type ProcessReading,
} from '@notewarden/platform'
import type { Fingerprint, Identity, SocketOwner, SocketSessions, Visit, VisitHandler } from '@notewarden/platform'
import type { DescribedPaths } from '@notewarden/platform/describe-routes'
import { INNER_TOKEN_HEADER, type InnerTokens, type Question } from '@notewarden/platform/inner-tokens'
import type { Request, Response } from 'express'
import type { Backend, Readings } from '../backend'
import type { GatewayContext } from '../gateway'
import { ask } from './ask'
import { Upstreams, onLiveConnection } from './upstreams'
import { forward } from './forward'
import { KnownTokens } from './known-tokens'
import { requestHeaders } from './passed-headers'

/** Of one account, and not answered yet. More would only take connections, and keep others waiting for one. */
const FORWARDED_AT_ONCE = 16
/** The same for the checks of one token. */
const CHECKED_AT_ONCE = 4

export interface RemoteBackend extends Backend {
  sockets: SocketSessions
  records: GatewayRecords
  /** Rejects with an `OperatorError` when auth refuses the gateway's token. */
  readFingerprints: () => Promise<Fingerprint[]>
}

function unavailable(service: ServiceName, cause: unknown): Unavailable {
  return new Unavailable(`The ${service} service is not available. Try again in a moment.`, cause)
}

function forEachService<Value>(create: (service: ServiceName) => Value): Record<ServiceName, Value> {
  return Object.fromEntries(SERVICE_NAMES.map((name) => [name, create(name)])) as Record<ServiceName, Value>
}

/** The services as other processes, reached over HTTP. */
export function createRemoteBackend(
  { settings, logger, shortLived }: GatewayContext,
  tokens: InnerTokens,
): RemoteBackend {
  const upstreams = forEachService((service) => new Upstreams(innerAddresses(settings, service)))

  const turns = new Turns(FORWARDED_AT_ONCE, settings.MAX_CONNECTIONS_PER_ACCOUNT)
  const checks = new Turns(CHECKED_AT_ONCE, settings.MAX_CONNECTIONS_PER_ACCOUNT)
  const knownTokens = new KnownTokens()

  async function askService<Answer>(service: ServiceName, question: Question, headers?: object): Promise<Answer> {
    const text = await upstreams[service].use((upstream) =>
      ask(upstream, '/', { ...headers, [INNER_TOKEN_HEADER]: tokens.sign(service, { question }) }),
    )
    return JSON.parse(text) as Answer
  }

  async function askWhose(credentials: Credentials, requestId: string, service: ServiceName): Promise<Identity> {
    await checks.begin(credentials.authorization)
    const identity = await askService<Identity>(service, 'identity', { ...credentials, 'x-request-id': requestId })
      .catch((error: unknown) => Promise.reject(unavailable(service, error)))
      .finally(() => checks.end(credentials.authorization))
    knownTokens.learn(credentials, identity)
    return identity
  }

  function askAuthAbout<Answer>(question: Question, about: readonly string[]): Promise<Answer> {
    return upstreams.auth
      .use((upstream) => ask(upstream, '/', { [INNER_TOKEN_HEADER]: tokens.sign('auth', { question, about }) }))
      .then(
        (text) => JSON.parse(text) as Answer,
        (error: unknown) => Promise.reject(unavailable('auth', error)),
      )
  }

  async function forwardInTurn(
    service: ServiceName,
    request: Request,
    response: Response,
    { requestId, address, publicUrl, identity }: Visit,
  ): Promise<void> {
    const visit = { requestId, address, publicUrl, isAdmin: identity.kind === 'admin' || undefined }
    const account = accountOf(identity)
    // By service, so that one which hangs leaves the account the others.
    let line = account === undefined ? undefined : `${service} ${account}`
    if (line !== undefined) await turns.begin(line)
    const endTurn = (): void => {
      if (line !== undefined) turns.end(line)
      line = undefined
    }
    const headers = requestHeaders(request.headers)
    await upstreams[service]
      .use((upstream) => {
        headers[INNER_TOKEN_HEADER] = tokens.sign(service, { visit })
        return forward(upstream, request, response, headers, endTurn)
      })
      .catch((error: unknown) => Promise.reject(unavailable(service, error)))
      .finally(endTurn)
  }

  function proxyTo(service: ServiceName): VisitHandler {
    return (request, response, visit) => {
      const { requestId } = visit
      void forwardInTurn(service, request, response, visit)
        .catch((error: unknown) => sendError(response, error, { logger, requestId }))
        .then(() => {
          if (logger.isLevelEnabled('http')) {
            logger.http(`${request.method} to ${service} ${response.statusCode}`, { requestId })
          }
        })
    }
  }

  function describeService(service: ServiceName): Promise<DescribedPaths> {
    return askService<DescribedPaths>(service, 'routes').catch((error: unknown) =>
      Promise.reject(unavailable(service, error)),
    )
  }

  function readUpstreams(part: ServiceName): Promise<Readings['processes'][number]>[] {
    const headers = { [INNER_TOKEN_HEADER]: tokens.sign(part, { question: 'reading' }) }
    return upstreams[part].all.map(async (each, index) => {
      const text = await onLiveConnection(each, (upstream) => ask(upstream, '/', headers)).catch(() => undefined)
      return { part, copy: index + 1, reading: text === undefined ? undefined : (JSON.parse(text) as ProcessReading) }
    })
  }

  /** One healthy copy is enough to answer every request. */
  async function checkService(service: ServiceName): Promise<void> {
    const checks = upstreams[service].all.map((each) =>
      onLiveConnection(each, (upstream) => ask(upstream, '/healthcheck')),
    )
    await Promise.any(checks).catch(({ errors }: AggregateError) => {
      throw unavailable(service, errors[0])
    })
  }

  return {
    async identify(credentials, requestId, destination) {
      const userUuid = knownTokens.ownerOf(credentials)
      if (userUuid !== undefined && destination?.isQuiet(userUuid)) return { kind: 'presumed', userUuid }
      return askWhose(credentials, requestId, destination?.service ?? 'auth')
    },
    readFingerprints: () => askService('auth', 'fingerprints'),
    sockets: {
      redeemTicket: (ticket) => askAuthAbout<SocketOwner | null>('socket-ticket', [ticket]),
      stillOpen: (sessionUuids) => askAuthAbout('open-sessions', sessionUuids),
    },
    records: {
      read: (name) => askAuthAbout('read-record', [name]),
      write: (name, version, text) => askAuthAbout('write-record', [name, String(version), text]),
    },
    services: forEachService(proxyTo),
    // One at a time, because each keeps a core busy.
    describeServices: () => mapInTurn(SERVICE_NAMES, describeService),
    partChecks: { ...forEachService((service) => () => checkService(service)), redis: () => shortLived.ping() },
    async readMetrics(gatewayCounts) {
      const [services, figures] = await Promise.all([
        Promise.all(SERVICE_NAMES.flatMap(readUpstreams)),
        askService<Figure[]>('auth', 'figures').catch(() => []),
      ])
      return { processes: [{ part: 'gateway', copy: 1, reading: readProcess(gatewayCounts) }, ...services], figures }
    },
    async checkHealth() {
      await Promise.all([shortLived.ping(), ...SERVICE_NAMES.map(checkService)])
    },
  }
}
