import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { API, LOOPBACK, aNote, cleanUpLater, createMigratedDatabase, edited, startServer } from '@notewarden/testing'

/** The packet of a query: its command byte, then its text. */
const COMMIT = '\x03COMMIT'

let server
/** Applies to the next commit of a connection that has carried `marker`. */
let cut

function relay(client, port) {
  const database = connect(port, LOOPBACK)
  const sever = () => [client, database].forEach((socket) => socket.destroy())
  let isMarked = false
  let losesAnswer = false
  for (const socket of [client, database]) socket.setNoDelay().on('error', sever).on('close', sever)
  database.on('data', (bytes) => (losesAnswer ? sever() : client.write(bytes)))
  client.on('data', (bytes) => {
    isMarked ||= cut !== undefined && bytes.includes(cut.marker)
    if (isMarked && bytes.includes(COMMIT)) {
      losesAnswer = cut.isCommitted
      cut = undefined
      if (!losesAnswer) return sever()
    }
    database.write(bytes)
  })
}

beforeAll(async () => {
  const settings = await createMigratedDatabase()
  const proxy = createServer((client) => relay(client, Number(settings.DB_PORT))).listen(0, LOOPBACK)
  await once(proxy, 'listening')
  cleanUpLater(() => proxy.close())
  server = await startServer({ ...settings, DB_PORT: String(proxy.address().port), REVISIONS_FREQUENCY: '0' })
})

const contents = (items) => items.map(({ content }) => content).sort()

it.each([
  ['before the commit reaches MySQL', false],
  ['after MySQL has committed', true],
])('answers 503, saves all or nothing, and takes the resend when the connection is cut %s', async (_, isCommitted) => {
  const [phone, laptop] = await server.signedInDevices(2)
  const note = await phone.save(aNote())
  await laptop.syncAll()
  const items = [edited(note), ...Array.from({ length: 20 }, () => aNote())]
  const revisions = () => server.query('SELECT uuid FROM revisions WHERE user_uuid = ?', [phone.userUuid])

  cut = { marker: items[1].uuid, isCommitted }
  const answer = await phone.request('POST', '/v1/items', { api: API, items, sync_token: phone.syncToken })
  expect(answer).toMatchObject({ status: 503, data: { error: { message: expect.stringContaining('Try again') } } })
  expect(cut).toBeUndefined()
  expect(contents(await laptop.syncAll())).toEqual(contents(isCommitted ? items : []))
  expect(await revisions()).toHaveLength(isCommitted ? 1 + items.length : 1)

  const { saved_items, conflicts } = await phone.sync(items)
  expect([saved_items.length, conflicts]).toEqual([items.length, []])
  expect(contents(await laptop.syncAll())).toEqual(contents(isCommitted ? [] : items))
  expect(await revisions()).toHaveLength(1 + items.length)
})
