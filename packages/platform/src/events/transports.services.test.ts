import { Worker, createLogger, createOutbox, loadSettings, openDatabase, platformSchema } from '@notewarden/platform'
import { openRedis } from '@notewarden/platform/redis'
import { openSqs } from '@notewarden/platform/sqs'
import { aNote, createDatabase, eventually, scratchFolder, startServer } from '@notewarden/testing'
import { startFakeAws } from '@notewarden/testing/dist/fake-aws'

const logger = createLogger({ level: 'error', part: 'test', toConsole: false })
logger.silent = true
const aws = {}

beforeAll(async () => {
  Object.assign(aws, await startFakeAws())
  // The SDK finds its credentials here.
  for (const [name, value] of Object.entries(aws.settings)) if (name.startsWith('AWS_')) process.env[name] = value
})

describe.each(['redis', 'sqs'])('events over %s', (transport) => {
  const heard = []
  const handled = []
  const closers = []
  let database, sender, worker

  /** As one process would have them. */
  async function openSignals(settings, workers) {
    const redis = await openRedis(settings.REDIS_URL, settings.REDIS_EVENTS_CHANNEL, logger)
    closers.push(redis.close)
    if (transport === 'redis') return redis.signals
    // Each process gets a channel of its own, so that nothing can arrive by Redis.
    const apart = await openRedis(settings.REDIS_URL, `${settings.REDIS_EVENTS_CHANNEL}-${workers}`, logger)
    const { signals, close } = openSqs(settings, logger, apart.signals, workers)
    closers.push(apart.close, close)
    return signals
  }

  const publish = (userUuid, signals = sender) =>
    database.transaction((transaction) => createOutbox(signals).publish(transaction, 'account-deleted', { userUuid }))
  const announce = () => sender.send({ kind: 'outbox-filled', services: ['auth'] })
  const drained = () =>
    eventually(async () => expect(await database.all("SELECT id FROM outbox WHERE service = 'auth'")).toEqual([]))

  beforeAll(async () => {
    const environment = { ...(await createDatabase()), ...aws.settings }
    const { settings } = loadSettings({ home: scratchFolder(), environment })
    database = await openDatabase(settings, [platformSchema], logger)
    sender = await openSignals(settings, [])
    const signals = await openSignals(settings, ['auth'])
    signals.listen((signal) => heard.push(signal))
    const handlers = { 'account-deleted': async ({ userUuid }) => void handled.push(userUuid) }
    worker = new Worker({ database, signals, logger }, { name: 'auth', routes: [], handlers, jobs: [] })
    await worker.start()
    // A subscription takes a moment.
    await eventually(() => {
      if (heard.length === 0) announce()
      expect(heard).not.toEqual([])
    })
  })

  beforeEach(() => {
    handled.length = 0
    heard.length = 0
  })

  afterAll(async () => {
    await worker.stop()
    for (const close of closers) close()
    await database.close()
  })

  it('wakes the worker of the service', async () => {
    await publish('one')
    await eventually(() => expect(heard.flatMap(({ services }) => services)).toContain('auth'))
    await drained()
    expect(handled).toEqual(['one'])
  })

  it('handles an event once, however often and however late its message comes', async () => {
    await publish('one')
    await drained()
    for (let repeat = 0; repeat < 3; repeat++) {
      heard.length = 0
      announce()
      await eventually(() => expect(heard).not.toEqual([]))
    }
    await publish('two')
    await drained()
    expect(handled).toEqual(['one', 'two'])
  })

  it('handles an event whose message is lost', async () => {
    await publish('unannounced', { send: () => undefined })
    await drained()
    expect(handled).toEqual(['unannounced'])
  })

  it('handles each event of a burst', async () => {
    const names = Array.from({ length: 30 }, (_, index) => `user ${index}`).sort()
    await Promise.all(names.map((name) => publish(name)))
    await drained()
    expect(handled.sort()).toEqual(names)
  })
})

it('has each worker of a server empty its own queue, and goes on without AWS', async () => {
  // Nobody has read these two yet.
  for (const service of ['syncing-server', 'files']) expect(await aws.queued(service)).toBeGreaterThan(0)
  const server = await startServer(aws.settings)
  for (const service of ['auth', 'syncing-server', 'files']) {
    await eventually(async () => expect(await aws.queued(service)).toBe(0))
  }

  await aws.stop()
  const device = await server.register()
  await device.save(aNote())
  expect((await server.admin('DELETE', `/admin/api/users/${device.userUuid}`)).status).toBeLessThan(300)
  await eventually(async () => expect(await server.query('SELECT uuid FROM items')).toEqual([]))
  await eventually(() => expect(server.log()).toMatch(/warn \[auth\] Cannot publish to SNS_TOPIC_ARN/))
  await eventually(() =>
    expect(server.log()).toMatch(/warn \[files-worker\] Cannot read the queue .*notewarden-files /),
  )
})
