import { SERVICE_NAMES, type ServiceName } from '@notewarden/domain-events'
import {
  Unavailable,
  innerAddresses,
  readProcess,
  sendError,
  type Figure,
  type ProcessReading,
} from '@notewarden/platform'
import type { Fingerprint, Identity, SocketOwner, SocketSessions, VisitHandler } from '@notewarden/platform'
import type { DescribedPaths } from '@notewarden/platform/describe-routes'
import { INNER_TOKEN_HEADER, type InnerTokens, type Question } from '@notewarden/platform/inner-tokens'
import type { Backend, Readings } from '../backend'
import type { GatewayContext } from '../gateway'
import { ask } from './ask'
import { Upstreams, onLiveConnection } from './upstreams'
import { forward } from './forward'
import { requestHeaders } from './passed-headers'

export interface RemoteBackend extends Backend {
  sockets: SocketSessions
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

  async function askAuth<Answer>(question: Question, headers?: object): Promise<Answer> {
    const sign = (): string =>
      question === 'identity' ? tokens.signIdentityQuestion() : tokens.sign('auth', { question })
    const text = await upstreams.auth.use((upstream) =>
      ask(upstream, '/', { ...headers, [INNER_TOKEN_HEADER]: sign() }),
    )
    return JSON.parse(text) as Answer
  }

  function askAboutSockets<Answer>(question: Question, about: readonly string[]): Promise<Answer> {
    return upstreams.auth
      .use((upstream) => ask(upstream, '/', { [INNER_TOKEN_HEADER]: tokens.sign('auth', { question, about }) }))
      .then(
        (text) => JSON.parse(text) as Answer,
        (error: unknown) => Promise.reject(unavailable('auth', error)),
      )
  }

  function proxyTo(service: ServiceName): VisitHandler {
    return (request, response, visit) => {
      const { requestId } = visit
      const headers = requestHeaders(request.headers)
      void upstreams[service]
        .use((upstream) => {
          headers[INNER_TOKEN_HEADER] = tokens.sign(service, { visit })
          return forward(upstream, request, response, headers)
        })
        .catch((error: unknown) => sendError(response, unavailable(service, error), { logger, requestId }))
        .then(() => {
          if (logger.isLevelEnabled('http')) {
            logger.http(`${request.method} to ${service} ${response.statusCode}`, { requestId })
          }
        })
    }
  }

  async function describeService(service: ServiceName): Promise<DescribedPaths> {
    const text = await upstreams[service]
      .use((upstream) => ask(upstream, '/', { [INNER_TOKEN_HEADER]: tokens.sign(service, { question: 'routes' }) }))
      .catch((error: unknown) => {
        throw unavailable(service, error)
      })
    return JSON.parse(text) as DescribedPaths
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
    identify: (credentials, requestId) =>
      askAuth<Identity>('identity', { ...credentials, 'x-request-id': requestId }).catch((error: unknown) => {
        throw unavailable('auth', error)
      }),
    readFingerprints: () => askAuth('fingerprints'),
    sockets: {
      redeemTicket: (ticket) => askAboutSockets<SocketOwner | null>('socket-ticket', [ticket]),
      stillOpen: (sessionUuids) => askAboutSockets('open-sessions', sessionUuids),
    },
    services: forEachService(proxyTo),
    describeServices: () => Promise.all(SERVICE_NAMES.map(describeService)),
    partChecks: { ...forEachService((service) => () => checkService(service)), redis: () => shortLived.ping() },
    async readMetrics(gatewayCounts) {
      const [services, figures] = await Promise.all([
        Promise.all(SERVICE_NAMES.flatMap(readUpstreams)),
        askAuth<Figure[]>('figures').catch(() => []),
      ])
      return { processes: [{ part: 'gateway', copy: 1, reading: readProcess(gatewayCounts) }, ...services], figures }
    },
    async checkHealth() {
      await Promise.all([shortLived.ping(), ...SERVICE_NAMES.map(checkService)])
    },
  }
}
