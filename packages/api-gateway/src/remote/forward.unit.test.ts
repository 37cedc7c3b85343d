import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { createLogger, createMemoryState, loadSettings } from '@notewarden/platform'
import { INNER_REFUSAL_HEADER, InnerTokens } from '@notewarden/platform/inner-tokens'
import { listen } from '@notewarden/platform/serving'
import { LOOPBACK, scratchFolder } from '@notewarden/testing'
import { createGateway } from '../gateway'
import { createRemoteBackend } from './remote-backend'

const UNAVAILABLE = { statusCode: 503, headers: { 'retry-after': '5' } }
let service, gateway

// Each test plays the service itself, to decide when it reads, answers or fails.
beforeEach(async () => {
  service = createServer().listen(0, LOOPBACK)
  await once(service, 'listening')
  const url = `http://${LOOPBACK}:${service.address().port}`
  const environment = { AUTH_SERVER_URL: url, SYNCING_SERVER_JS_URL: url, FILES_SERVICE_URL: url }
  const { settings } = loadSettings({ home: scratchFolder(), environment })
  const logger = createLogger({ level: 'error', part: 'test', toConsole: true })
  const context = { settings, logger, shortLived: createMemoryState(), adminToken: 'unused' }
  const app = createGateway(context, createRemoteBackend(context, new InnerTokens('secret', 60)))
  gateway = await listen(app, { host: LOOPBACK, port: 0 })
})

afterEach(() => {
  for (const server of [gateway.server, service]) server.close().closeAllConnections()
})

function begin(method, headers = {}) {
  const client = request({ host: LOOPBACK, port: gateway.port, path: '/v1/files', method, headers, agent: false })
  return client.on('error', () => undefined)
}

const arrival = () => once(service, 'request')
const answerOf = async (client) => (await once(client, 'response'))[0]
const closing = (stream) => new Promise((resolve) => stream.once('close', resolve))

async function keepAConnection() {
  const client = begin('GET').end()
  const [incoming, outgoing] = await arrival()
  const { socket } = incoming
  outgoing.end()
  await text(await answerOf(client))
  return socket
}

it('passes each piece on before the next exists, both ways', async () => {
  const client = begin('POST')
  client.write('up')
  const [incoming, outgoing] = await arrival()
  expect(String(await once(incoming, 'data'))).toBe('up')
  outgoing.write('down')
  expect(String(await once(await answerOf(client), 'data'))).toBe('down')
})

it.each([
  { 'Transfer-Encoding': 'chunked', Connection: 'x-private' },
  { 'Content-Length': '4', Connection: 'content-length, x-private' },
])('keeps the body of a GET framed, and drops the headers that end here: %j', async (framing) => {
  const dropped = {
    'x-private': '1',
    'proxy-authorization': '1',
    'x-forwarded-for': '192.0.2.1',
    'x-auth-token': 'own',
  }
  begin('GET', { ...framing, ...dropped, range: 'bytes=0-' }).end('body')
  const [incoming] = await arrival()
  expect(await text(incoming)).toBe('body')
  expect(incoming.headers.range).toBe('bytes=0-')
  for (const [name, value] of Object.entries(dropped)) expect(incoming.headers[name]).not.toBe(value)
})

it('gives an early answer to a client that is still sending, and lets it finish', async () => {
  const client = begin('POST', { 'Content-Length': 20_000_001 })
  client.write('x')
  const [, outgoing] = await arrival()
  outgoing.writeHead(413, { 'Content-Length': 3 }).write('big')
  const answer = await answerOf(client)
  await once(client.end(Buffer.alloc(20_000_000)), 'finish')
  expect([answer.statusCode, await text(answer)]).toEqual([413, 'big'])
})

it('aborts an upload and a download that the client aborts', async () => {
  const upload = begin('POST')
  upload.write('x')
  const [incoming] = await arrival()
  upload.destroy()
  await expect(text(incoming)).rejects.toThrow('aborted')

  const download = begin('GET').end()
  const [, outgoing] = await arrival()
  outgoing.write('x')
  await answerOf(download)
  download.destroy()
  await closing(outgoing)
  expect(outgoing.writableEnded).toBe(false)
})

it('leaves the connection of short requests alone when an upload is cut short', async () => {
  const kept = await keepAConnection()
  const uploading = begin('POST', { 'Content-Length': 1_000_000 })
  uploading.write('up')
  const [incoming] = await arrival()
  uploading.destroy()
  await closing(incoming)
  expect((await keepAConnection()) === kept).toBe(true)
})

it('does not pass half an answer off as a whole one', async () => {
  const client = begin('GET').end()
  const [, outgoing] = await arrival()
  outgoing.write('half')
  const answer = await answerOf(client)
  outgoing.destroy()
  await expect(text(answer)).rejects.toThrow('aborted')
})

it('repeats a read whose kept-alive connection was dead', async () => {
  const kept = await keepAConnection()
  const client = begin('GET').end()
  const [{ socket }] = await arrival()
  expect(socket).toBe(kept)
  socket.destroy()
  const [, outgoing] = await arrival()
  outgoing.end('second try')
  expect(await text(await answerOf(client))).toBe('second try')
})

it('never repeats a write that the service may have acted on', async () => {
  await keepAConnection()
  let arrivals = 0
  service.on('request', ({ socket }) => socket.destroy(void arrivals++))
  expect(await answerOf(begin('DELETE').end())).toMatchObject(UNAVAILABLE)
  expect(arrivals).toBe(1)
})

it.each([{}, { Authorization: 'Bearer any' }])('answers 503 when its own token is refused: %j', async (headers) => {
  service.on('request', (_incoming, outgoing) => outgoing.writeHead(401, { [INNER_REFUSAL_HEADER]: 'invalid' }).end())
  expect(await answerOf(begin('POST', headers).end('{}'))).toMatchObject(UNAVAILABLE)
})
