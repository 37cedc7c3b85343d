import { randomUUID } from 'node:crypto'
import { cleanUpLater, eventually, installRedis } from '@notewarden/testing'
import { createLogger } from '../logger'
import { openRedis } from '.'
import { connectRedis } from './connection'
import { createRedisSignals } from './redis-signals'
import { createChannelBus } from './subscription'

const logger = createLogger({ level: 'error', part: 'test', toConsole: true })
const RATE = { name: 'tries', points: 5, seconds: 60 }
let redis

beforeAll(async () => {
  redis = await installRedis()
  cleanUpLater(() => redis.daemon.remove())
  await redis.daemon.start()
})

async function open(channel) {
  const memory = await openRedis(redis.settings.REDIS_URL, channel, logger)
  cleanUpLater(() => memory.close())
  const heard = []
  memory.signals.listen((signal) => heard.push(...signal.services))
  return { ...memory, heard }
}

function reaches(sender, listener) {
  const mark = randomUUID()
  return eventually(() => {
    sender.signals.send({ kind: 'outbox-filled', services: [mark] })
    expect(listener.heard).toContain(mark)
    return mark
  })
}

it('shares state and signals within an installation, and not between two', async () => {
  const [one, peer, stranger] = await Promise.all(['ours', 'ours', 'theirs'].map(open))
  await one.shortLived.set('key', 'value', 60)
  expect(await stranger.shortLived.get('key')).toBeUndefined()
  expect((await Promise.all([one, peer].map(({ shortLived }) => shortLived.take('key')))).sort()).toEqual([
    'value',
    undefined,
  ])

  const counts = []
  for (const { shortLived } of [one, peer, stranger])
    counts.push((await shortLived.createLimiter(RATE).penalty('key')).consumedPoints)
  expect(counts).toEqual([1, 2, 1])

  await reaches(stranger, stranger)
  const ours = await reaches(one, peer)
  await reaches(stranger, stranger)
  expect(stranger.heard).not.toContain(ours)
})

it('keeps pushes from the workers, and tells the gateways of one that could not be sent', async () => {
  const [service, gateway] = [await open('pushes'), await open('pushes')]
  const [forWorkers, forSockets] = [new Set(), []]
  gateway.signals.listen(({ kind }) => forWorkers.add(kind))
  await gateway.signals.listenForSockets(({ kind }) => forSockets.push(kind))
  service.signals.send({ kind: 'push' })
  await eventually(async () => {
    await reaches(service, gateway)
    expect([[...forWorkers], forSockets]).toEqual([['outbox-filled'], ['push']])
  })

  const cutOff = await connectRedis(redis.settings.REDIS_URL, logger)
  cleanUpLater(() => cutOff.disconnect())
  const signals = createRedisSignals(cutOff, 'pushes', logger, createChannelBus(cutOff))
  cutOff.once('reconnecting', () => signals.send({ kind: 'push' }))
  cutOff.disconnect(true)
  await eventually(() => expect(forSockets).toEqual(['push', 'signals-lost']))
})

it('fails with 503 while Redis is away, and counts and listens again once it is back', async () => {
  const memory = await open('restarts')
  const limiter = memory.shortLived.createLimiter(RATE)
  await limiter.penalty('key')
  await reaches(memory, memory)

  await redis.daemon.kill()
  await expect(memory.shortLived.take('key')).rejects.toMatchObject({ status: 503 })
  await expect(limiter.penalty('key')).rejects.toMatchObject({ status: 503 })

  await redis.daemon.start()
  await reaches(memory, memory)
  // Redis has forgotten the first two, and this process has not.
  expect((await limiter.penalty('key')).consumedPoints).toBe(3)
  expect((await (await open('restarts')).shortLived.createLimiter(RATE).penalty('key')).consumedPoints).toBe(2)
})
