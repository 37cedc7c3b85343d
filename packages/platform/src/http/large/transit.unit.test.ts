import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { LOOPBACK, eventually, scratchFolder } from '@notewarden/testing'
import { RequestReservation } from './request-budget'
import { ProcessBudget } from './process-budget'
import { sendJsonAnswer } from './send-answer'

const MIB = 1024 * 1024
const VALUE = { text: 'é'.repeat(2 * MIB) }
const BUSY = { status: 503, headers: { 'Retry-After': '5' } }

function withoutMemory(settings) {
  const defaults = { DATA_DIR: scratchFolder(), DISK_RESERVE_MEGABYTES: 0, HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES: 5 }
  const processBudget = new ProcessBudget({ ...defaults, ...settings })
  processBudget.countInMemory(Infinity)
  return processBudget
}

async function receive(processBudget) {
  const spool = await new RequestReservation(processBudget, 'account').receive([Buffer.from(JSON.stringify(VALUE))])
  return JSON.parse((await spool.readAll().finally(() => spool.discard())).toString())
}

it('lets one sync at a time use the reserve of the disk', async () => {
  const processBudget = withoutMemory({ DISK_RESERVE_MEGABYTES: Infinity })
  expect(await receive(processBudget)).toEqual(VALUE)
  processBudget.countOnDisk('other', 2 * MIB)
  await expect(receive(processBudget)).rejects.toMatchObject(BUSY)
  processBudget.countOnDisk('other', -2 * MIB)
  expect(await receive(processBudget)).toEqual(VALUE)
})

it("receives 16 bodies of an account at a time, and another account's meanwhile", async () => {
  const processBudget = withoutMemory({ MAX_CONNECTIONS_PER_ACCOUNT: 256 })
  const receiveFor = (account, body) => new RequestReservation(processBudget, account).receive(body)
  const bodies = Array.from({ length: 17 }, () => new PassThrough())
  const received = bodies.map((body) => receiveFor('flooder', body))
  const last = bodies[16].end('last')
  expect((await receiveFor('other', new PassThrough().end('other'))).length).toBe(5)
  expect(last.readableLength).toBe(4)

  bodies[0].destroy(new Error('cut short'))
  await expect(received[0]).rejects.toThrow('cut short')
  expect((await received[16]).length).toBe(4)
})

describe('when the data folder takes no file', () => {
  const unwritable = () => withoutMemory({ DATA_DIR: join(scratchFolder(), 'missing') })

  it('asks for a large body again later', () => expect(receive(unwritable())).rejects.toMatchObject(BUSY))

  it('still sends a large answer', async () => {
    let isDone = false
    const server = createServer(async (_request, response) => {
      await sendJsonAnswer(response, VALUE, new RequestReservation(unwritable(), 'account'), () => response.end('{}'))
      isDone = true
    })
    await once(server.listen(0, LOOPBACK), 'listening')
    try {
      const answer = await fetch(`http://${LOOPBACK}:${server.address().port}`)
      expect(await answer.text()).toBe(JSON.stringify(VALUE))
      await eventually(() => expect(isDone).toBe(true))
    } finally {
      server.close().closeAllConnections()
    }
  })
})
