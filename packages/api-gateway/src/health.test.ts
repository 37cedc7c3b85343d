import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { LOOPBACK, cleanUpLater, currentShape, eventually, useServer } from '@notewarden/testing'

const server = useServer()

/** A link to the test's database that can be cut. */
async function startRelay(port) {
  const sockets = new Set()
  let isCut = false
  const relay = createServer((client) => {
    if (isCut) return client.destroy()
    const database = connect(port, LOOPBACK)
    for (const socket of [client, database]) sockets.add(socket.on('error', () => undefined))
    client.pipe(database).pipe(client)
  }).listen(0, LOOPBACK)
  await once(relay, 'listening')
  const cut = () => {
    isCut = true
    for (const socket of sockets) socket.destroy()
  }
  cleanUpLater(() => relay.close(cut()))
  return { port: relay.address().port, cut, mend: () => (isCut = false) }
}

it('answers OK to GET and HEAD', async () => {
  expect(await server.request('GET', '/healthcheck')).toMatchObject({ status: 200, body: 'OK' })
  expect((await server.request('HEAD', '/healthcheck')).status).toBe(200)
})

if (currentShape().database === 'mysql') {
  it('answers 503 while the database is away, signs nobody out, and recovers by itself', async () => {
    const relay = await startRelay(Number(server.settings.DB_PORT))
    await server.restart({ DB_PORT: String(relay.port) })
    const device = await server.register()

    relay.cut()
    expect((await server.request('GET', '/healthcheck')).status).toBe(503)
    expect(await device.request('GET', '/v1/sessions')).toMatchObject({ status: 503, headers: { 'retry-after': '5' } })

    relay.mend()
    await eventually(async () => expect((await server.request('GET', '/healthcheck')).status).toBe(200))
    expect((await device.request('GET', '/v1/sessions')).status).toBe(200)
  })
}
