import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { API, LOOPBACK, aNote, cleanUpLater, currentShape, deleted, eventually, startServer } from '@notewarden/testing'

const isServices = currentShape().name === 'services'
const received = []
let server, collectorStatus

const valueOf = (attributes, name) => attributes.find(({ key }) => key === name)?.value.stringValue
const entries = () => server.log().trimEnd().split('\n').map(JSON.parse)

function spans() {
  return received
    .filter(({ headers }) => headers['content-type'] === 'application/json')
    .flatMap(({ text }) => JSON.parse(text).resourceSpans)
    .flatMap(({ resource, scopeSpans }) =>
      scopeSpans.flatMap(({ spans }) =>
        spans.map((span) => ({ ...span, of: valueOf(resource.attributes, 'service.name') })),
      ),
    )
}

beforeAll(async () => {
  const collector = createServer(async (request, response) => {
    received.push({ url: request.url, headers: request.headers, text: String(await buffer(request)) })
    response.writeHead(collectorStatus ?? 200).end()
  }).listen(0, LOOPBACK)
  await once(collector, 'listening')
  cleanUpLater(() => collector.close().closeAllConnections())
  server = await startServer({
    OTEL_TRACES: 'true',
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://${LOOPBACK}:${collector.address().port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_BSP_SCHEDULE_DELAY: '50',
    LOG_FORMAT: 'json',
    LOG_LEVEL: 'http',
    REVISIONS_FREQUENCY: '0',
  })
})

it('follows one save through the gateway, the service, SQL, the outbox and the worker', async () => {
  const device = await server.register()
  // A history this long is left to the worker when its note is deleted. The oldest API overwrites blindly.
  const note = aNote()
  const items = Array.from({ length: 1100 }, (_, index) => ({ ...note, content: `version ${index}` }))
  await device.request('POST', '/v1/items', { items })
  const [stored] = await (await server.signIn(device)).syncAll()
  const foreign = 'ab'.repeat(16)
  const headers = { traceparent: `00-${foreign}-${'cd'.repeat(8)}-00` }
  const answer = await device.request('POST', '/v1/items', { api: API, items: [deleted(stored)] }, headers)

  const requestId = answer.headers['x-request-id']
  await eventually(() => {
    const root = spans().find(({ attributes }) => valueOf(attributes, 'notewarden.request_id') === requestId)
    const trace = spans().filter(({ traceId }) => traceId === root.traceId)
    const pathTo = (span) =>
      span ? [...pathTo(trace.find(({ spanId }) => spanId === span.parentSpanId)), `${span.of}: ${span.name}`] : []
    const [service, worker] = isServices ? ['syncing-server', 'syncing-server-worker'] : ['server', 'server']
    expect(trace.map(pathTo)).toContainEqual([
      ...(isServices ? ['notewarden-api-gateway: POST'] : []),
      `notewarden-${service}: POST /v1/items`,
      `notewarden-${service}: transaction`,
      `notewarden-${service}: publish history-discarded`,
      `notewarden-${worker}: process history-discarded`,
      `notewarden-${worker}: transaction`,
      `notewarden-${worker}: DELETE revisions`,
    ])
    expect(trace.map(({ name }) => name)).toEqual(expect.arrayContaining(['SELECT sessions', 'INSERT outbox']))
    expect(root.traceId).not.toBe(foreign)
    const logged = entries().filter((entry) => entry.requestId === requestId)
    expect(logged.map(({ part, trace_id }) => [part, trace_id]).sort()).toEqual(
      (isServices ? ['api-gateway', service] : [service]).map((part) => [part, root.traceId]),
    )
  })
})

it('puts no name, token or content into a span', async () => {
  const device = await server.register()
  const note = await device.save(aNote())
  await server.admin('GET', `/admin/api/users/${device.email}`)
  await device.request('GET', `/no/such/${device.email}?code=${device.password}`)
  await device.request('GET', `/v1/items/${note.uuid}`)
  await eventually(() => expect(spans().map(({ name }) => name)).toContain('GET /v1/items/:itemUuid'))
  const sent = received.map(({ text }) => text).join()
  const { email, password, token, userUuid, sessionUuid } = device
  for (const secret of [
    email,
    password,
    token,
    userUuid,
    sessionUuid,
    note.uuid,
    note.content,
    server.adminToken,
    LOOPBACK,
  ]) {
    expect(sent).not.toContain(secret)
  }
})

it('goes on when the collector refuses, and says so', async () => {
  collectorStatus = 401
  await (await server.register()).save(aNote())
  await eventually(() =>
    expect(entries()).toContainEqual(
      expect.objectContaining({ level: 'warn', message: expect.stringContaining('Traces are being lost') }),
    ),
  )
  collectorStatus = undefined
})

it('shows the JSON lines of one part', async () => {
  const part = isServices ? 'auth' : 'server'
  const { stdout } = await server.command(['logs', part])
  expect(
    new Set(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).part),
    ),
  ).toEqual(new Set([part]))
})

if (currentShape().name === 'sqlite') {
  it('takes standard settings from .env, sends protobuf by default, and sends what is left when it stops', async () => {
    writeFileSync(
      join(server.home, '.env'),
      'OTEL_EXPORTER_OTLP_HEADERS=api-key=made-up\nOTEL_SERVICE_NAME=family-notes\n',
    )
    await server.restart({ OTEL_EXPORTER_OTLP_PROTOCOL: '', OTEL_BSP_SCHEDULE_DELAY: '600000' })
    received.length = 0
    await server.stop()
    expect(received).toMatchObject([
      {
        url: '/v1/traces',
        headers: { 'api-key': 'made-up', 'content-type': 'application/x-protobuf' },
        text: expect.stringMatching(/family-notes.*GET \/healthcheck/s),
      },
    ])
  })
}
