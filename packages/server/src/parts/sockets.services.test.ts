import {
  LOOPBACK,
  TestSocket,
  aNote,
  cleanUpLater,
  eventually,
  freePort,
  installRedis,
  recordedPart,
  socketTicket,
  startPart,
  startServer,
} from '@notewarden/testing'

let redis, server, secondGateway

beforeAll(async () => {
  redis = await installRedis()
  cleanUpLater(() => redis.daemon.remove())
  await redis.daemon.start()
  server = await startServer({ REDIS_URL: redis.settings.REDIS_URL })
  const port = String(await freePort())
  const urlOf = (name) => `http://${LOOPBACK}:${recordedPart(server.dataDir, name).port}`
  await startPart('serve api-gateway', {
    ...server.settings,
    NOTEWARDEN_HOME: server.home,
    EXPOSED_PORT: port,
    AUTH_SERVER_URL: urlOf('auth'),
    SYNCING_SERVER_JS_URL: urlOf('syncing-server'),
    FILES_SERVICE_URL: urlOf('files'),
  })
  secondGateway = `http://${LOOPBACK}:${port}/v1/sockets`
})

it('reaches and closes a socket on another gateway', async () => {
  const [laptop, phone] = await server.signedInDevices(2)
  const socket = await TestSocket.of(phone, secondGateway)
  await laptop.save(aNote())
  expect((await socket.take('ITEMS_CHANGED_ON_SERVER')).payload.sessionUuid).toBe(laptop.sessionUuid)
  await laptop.request('DELETE', `/v1/sessions/${phone.sessionUuid}`)
  expect(await socket.closed).toBe(1008)
})

it('closes and refuses sockets while Redis is away', async () => {
  const [laptop, phone] = await server.signedInDevices(2)
  const url = `${secondGateway}?authToken=${await socketTicket(phone)}`
  const socket = await TestSocket.dial(url)
  await redis.daemon.kill()
  expect(await socket.closed).toBe(1013)
  await expect(TestSocket.dial(url)).rejects.toThrow('503')

  await redis.daemon.start()
  await eventually(async () => expect((await server.request('GET', '/healthcheck')).status).toBe(200))
  const again = await eventually(() => TestSocket.dial(url))
  await laptop.save(aNote())
  await again.take('ITEMS_CHANGED_ON_SERVER')
})
