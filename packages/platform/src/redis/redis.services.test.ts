import { randomUUID } from 'node:crypto'
import { cleanUpLater, eventually, installRedis } from '@notewarden/testing'
import { createLogger } from '../logger'
import { openRedis } from '.'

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
  memory.signals.listen((signal) => heard.push(signal.kind))
  return { ...memory, heard }
}

function reaches(sender, listener) {
  const kind = randomUUID()
  return eventually(() => {
    sender.signals.send({ kind })
    expect(listener.heard).toContain(kind)
    return kind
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
  expect((await limiter.penalty('key')).consumedPoints).toBe(1)
})
