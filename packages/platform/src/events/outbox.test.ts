import { createDatabase, eventually, scratchFolder } from '@notewarden/testing'
import { openDatabase } from '../database/open-database'
import { createLogger } from '../logger'
import { platformSchema } from '../schema'
import { loadSettings } from '../settings'
import { HOUR } from '../time'
import { createMemorySignals } from './memory-signals'
import { createOutbox } from './outbox'
import { Worker } from './worker'

const logger = createLogger({ level: 'error', part: 'test', toConsole: false })
logger.silent = true
const workers = []
let database, signals

beforeAll(async () => {
  const home = scratchFolder()
  const { settings } = loadSettings({ home, environment: { ...(await createDatabase()), DATA_DIR: home } })
  database = await openDatabase(settings, [platformSchema], logger)
})

beforeEach(() => {
  signals = createMemorySignals()
})

afterEach(async () => {
  await Promise.all(workers.splice(0).map((worker) => worker.stop()))
  await write('DELETE FROM outbox')
  jest.restoreAllMocks()
})

afterAll(() => database.close())

const write = (statement, values) => database.transaction((transaction) => transaction.run(statement, values))
const rowsOf = (service) => database.all('SELECT * FROM outbox WHERE service = ?', [service])
const drained = () => eventually(async () => expect(await rowsOf('auth')).toHaveLength(0))

function publish(userUuid, then = () => undefined) {
  return database.transaction(async (transaction) => {
    await createOutbox(signals).publish(transaction, 'account-deleted', { userUuid })
    await then(transaction)
  })
}

async function startWorker(handler, jobs = []) {
  const worker = new Worker(
    { database, signals, logger },
    { name: 'auth', routes: [], handlers: { 'account-deleted': handler }, jobs },
  )
  workers.push(worker)
  await worker.start()
}

function skipSeconds(seconds) {
  jest.spyOn(Date, 'now').mockReturnValue(Date.now() + seconds * 1000)
  signals.send({ kind: 'outbox-filled', services: ['auth'] })
}

it('delivers what was committed while no worker ran, and nothing that was rolled back', async () => {
  const signalled = jest.fn()
  signals.listen(signalled)
  await publish('kept')
  await expect(publish('lost', () => Promise.reject(new Error('no')))).rejects.toThrow('no')
  const handler = jest.fn()
  await startWorker(handler)
  await drained()
  expect(handler.mock.calls).toEqual([[{ userUuid: 'kept' }]])
  expect(signalled).toHaveBeenCalledTimes(1)
  expect(await rowsOf('syncing-server')).toHaveLength(1)
})

it('gives each event to one of two workers', async () => {
  const handled = []
  for (let n = 0; n < 2; n++) await startWorker(async ({ userUuid }) => handled.push(userUuid))
  const names = Array.from({ length: 45 }, (_, n) => `user ${n}`).sort()
  await Promise.all(names.map((name) => publish(name)))
  await drained()
  expect(handled.sort()).toEqual(names)
})

it('retries a failure later, and holds up no other event', async () => {
  skipSeconds(0)
  const handler = jest.fn().mockRejectedValueOnce(new Error('out of order'))
  await startWorker(handler)
  await publish('first')
  await eventually(() => expect(handler).toHaveBeenCalled())
  await publish('second')
  const waiting = { failures: 1, last_error: 'out of order', due_at: (Date.now() + 2000) * 1000 }
  await eventually(async () => expect(await rowsOf('auth')).toEqual([expect.objectContaining(waiting)]))
  skipSeconds(2)
  await drained()
  expect(handler.mock.calls.map(([{ userUuid }]) => userUuid)).toEqual(['first', 'second', 'first'])
})

it('takes over from a worker that died, once its lease has run out', async () => {
  skipSeconds(0)
  await publish('claimed')
  await write("UPDATE outbox SET claimed_by = 'dead', due_at = ?", [(Date.now() + 15_000) * 1000])
  await publish('free')
  const handler = jest.fn()
  await startWorker(handler)
  await eventually(() => expect(handler.mock.calls).toEqual([[{ userUuid: 'free' }]]))
  skipSeconds(15)
  await drained()
  expect(handler).toHaveBeenLastCalledWith({ userUuid: 'claimed' })
})

it("leaves a newer release's events alone", async () => {
  await publish('unknown')
  await write("UPDATE outbox SET name = 'not-invented-yet'")
  await publish('known')
  await startWorker(jest.fn())
  await eventually(async () =>
    expect(await rowsOf('auth')).toEqual([expect.objectContaining({ name: 'not-invented-yet', failures: 0 })]),
  )
})

it('runs a job once per period, however many workers there are', async () => {
  const job = { name: 'sweep', every: HOUR, run: jest.fn() }
  for (let n = 0; n < 2; n++) await startWorker(jest.fn(), [job])
  for (const runs of [1, 2]) {
    await eventually(async () => expect((await rowsOf('auth'))[0].due_at).toBeGreaterThan(Date.now() * 1000 + HOUR / 2))
    expect(job.run).toHaveBeenCalledTimes(runs)
    skipSeconds(3601)
  }
})

it('reports a commit as a success, and goes on, when an action after it throws', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
  signals.listen(() => {
    throw new Error('a faulty listener')
  })
  const later = jest.fn()
  await publish('first', (transaction) => transaction.afterCommit(later))
  await publish('second')
  expect([(await rowsOf('auth')).length, later.mock.calls.length, warn.mock.calls.length]).toEqual([2, 1, 2])
})
