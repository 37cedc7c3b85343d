import { IncomingMessage, ServerResponse, createServer } from 'node:http'
import type { RequestListener, Server, ServerOptions } from 'node:http'
import { Server as TcpServer, type AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Server as TlsServer } from 'node:tls'
import express, { type Express } from 'express'
import type { Logger } from '../logger'
import { OperatorError, errorCode } from '../operator-error'
import { followRenewals, readCertificate, type CertificateFiles } from './certificate'
import { Connections, type ConnectionLimits } from './connections'
import { oneAtATime } from './wire/pipelining'
import { limitTinyChunks } from './wire/tiny-chunks'
import { upgradeOnlyAccepted, type Upgrades } from './upgrades'

const HEADERS_TIMEOUT_MILLISECONDS = 20_000
const REQUEST_TIMEOUT_MILLISECONDS = 15 * 60_000
const SILENCE_TIMEOUT_MILLISECONDS = 120_000
// Longer than nginx and most load balancers keep theirs, so that they never reuse a connection that we are closing.
const KEEP_ALIVE_MILLISECONDS = 75_000
const SHUTDOWN_TIMEOUT_MILLISECONDS = 20_000

export const STOPPING_HEADER = 'x-copy-stopping'

export function createApp(): Express {
  return express().disable('x-powered-by').disable('etag')
}

interface Tls {
  files: CertificateFiles
  logger: Logger
}

/** HTTPS with certificates that the server gets for itself. */
export interface ManagedTls {
  /** Called before anything else listens to the server. Gives it its certificate, now and at each renewal. */
  attach(server: TlsServer): void
}

export interface ListenOptions {
  host: string | undefined
  port: number
  portSetting: string
  hostSetting: string
  maxHeaderBytes?: number
  /** Left out on an inner port, which only gateways reach. */
  connections?: ConnectionLimits
  upgrades?: Upgrades
  tls?: Tls | ManagedTls
  /** On closing, how long an inner port stays open and tells the gateways to turn away, so that no request is reset. */
  idleGraceMilliseconds?: number
}

export interface Listener {
  server: Server
  port: number
  /** Refuses new connections, and resolves when the requests in flight are answered. */
  close(): Promise<void>
}

async function createSecureServer(
  options: ServerOptions,
  app: RequestListener,
  tls: Tls | ManagedTls,
): Promise<Server> {
  const https = await import('node:https')
  const server = https.createServer({ ...options, handshakeTimeout: HEADERS_TIMEOUT_MILLISECONDS }, app)
  if ('attach' in tls) {
    tls.attach(server)
    return server
  }
  const { files, logger } = tls
  const certificate = await readCertificate(files)
  server.setSecureContext(certificate)
  return server.once(
    'close',
    followRenewals(files, certificate, logger, (renewed) => server.setSecureContext(renewed)),
  )
}

async function createExpressServer(app: Express, listenOptions: ListenOptions): Promise<Server> {
  const { maxHeaderBytes, upgrades, tls } = listenOptions
  // Express swaps the prototype of every request and response, which defeats V8's caches and halves the request rate.
  // Objects that are born with the right prototype make the swap a no-op.
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse<AppRequest> {}
  Object.assign(app, {
    request: Object.setPrototypeOf(AppRequest.prototype, app.request) as unknown,
    response: Object.setPrototypeOf(AppResponse.prototype, app.response) as unknown,
  })
  const options = {
    IncomingMessage: AppRequest,
    ServerResponse: AppResponse as typeof ServerResponse,
    headersTimeout: HEADERS_TIMEOUT_MILLISECONDS,
    requestTimeout: REQUEST_TIMEOUT_MILLISECONDS,
    keepAliveTimeout: KEEP_ALIVE_MILLISECONDS,
    connectionsCheckingInterval: 5000,
    maxHeaderSize: maxHeaderBytes,
  }
  const connections = listenOptions.connections && new Connections(listenOptions.connections)
  const handle = connections ? limitTinyChunks(oneAtATime(connections.guard(app))) : oneAtATime(app)
  const server = tls === undefined ? createServer(options, handle) : await createSecureServer(options, handle, tls)
  server.setTimeout(SILENCE_TIMEOUT_MILLISECONDS)
  connections?.watch(server)
  if (upgrades === undefined) return server
  upgradeOnlyAccepted(AppRequest.prototype, upgrades)
  return server.on('upgrade', (request, socket, head) => {
    if (socket.destroyed) return
    connections?.handOver(socket)
    upgrades.handle(request, socket, head)
  })
}

function explainListenError(error: Error, { host, port, portSetting, hostSetting }: ListenOptions): Error {
  switch (errorCode(error)) {
    case 'EADDRINUSE':
      return new OperatorError(`Port ${port} is in use. Stop the other program or set ${portSetting}.`)
    case 'EACCES':
      return new OperatorError(
        `This user may not listen on port ${port}. Use the systemd unit, which allows it, or run ` +
          `"sudo sysctl net.ipv4.ip_unprivileged_port_start=${Math.min(port, 80)}", or set ${portSetting} to 1024 or higher.`,
      )
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
      return new OperatorError(`This machine does not have the address ${host}. Correct ${hostSetting}.`)
    default:
      return error
  }
}

async function closeGracefully(server: Server, { idleGraceMilliseconds, upgrades }: ListenOptions): Promise<void> {
  upgrades?.close()
  if (idleGraceMilliseconds !== undefined) {
    server.prependListener('request', (_request, response) => response.setHeader(STOPPING_HEADER, 'true'))
    await sleep(idleGraceMilliseconds)
  }
  return new Promise((resolve) => {
    const sweep = setInterval(() => server.closeIdleConnections(), 20)
    const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_TIMEOUT_MILLISECONDS)
    // A busy kept-alive connection is never idle when we look, so its next answer tells it to go.
    server.prependListener('request', (_request, response) => response.setHeader('Connection', 'close'))
    // The HTTP server's own close() would drop the idle connections at once.
    TcpServer.prototype.close.call(server, () => {
      clearInterval(sweep)
      clearTimeout(deadline)
      resolve()
    })
  })
}

export async function listen(app: Express, options: ListenOptions): Promise<Listener> {
  const server = await createExpressServer(app, options)
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => reject(explainListenError(error, options)))
    server.listen({ host: options.host, port: options.port }, resolve)
  })
  return { server, port: (server.address() as AddressInfo).port, close: () => closeGracefully(server, options) }
}
