import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readFileSync, readdirSync, readlinkSync } from 'node:fs'
import { request } from 'node:http'
import { buffer, json } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { API, aNote, currentShape, eventually, recordedParts, useServer } from '@notewarden/testing'
import { FUZZ_ROUNDS } from '@notewarden/testing/dist/fuzz/settings'
import { silentConnection } from '@notewarden/testing/dist/neighbours/exchange'

const MB = 1_000_000
const IS_LONG = FUZZ_ROUNDS > 1
const FILLER = Buffer.alloc(15 * MB, 'abcdefg')

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** In pieces that share one buffer, so that the test itself stays small. */
function syncBody(count, bytes, fields = () => ({})) {
  const items = times(count, (index) => {
    const head = { uuid: randomUUID(), content_type: 'Note', enc_item_key: 'key', ...fields(index) }
    return [
      `${index === 0 ? '' : ','}${JSON.stringify(head).slice(0, -1)},"content":"`,
      FILLER.subarray(0, bytes),
      '"}',
    ]
  })
  return [`{"api":"${API}","items":[`, ...items.flat(), ']}']
}

function open(device, headers = {}) {
  const authorization = `Bearer ${device.token}`
  return request(`${device.url}/v1/items`, { method: 'POST', agent: false, headers: { authorization, ...headers } })
}

async function post(device, pieces, isChunked = false) {
  const length = pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0)
  const upload = open(device, { connection: 'keep-alive', ...(isChunked ? {} : { 'content-length': length }) })
  for (const piece of pieces) upload.write(piece)
  return (await once(upload.end(), 'response'))[0]
}

/** Like an app, it tries again after a 503. */
async function postUntilServed(device, pieces, isChunked) {
  const response = await post(device, pieces, isChunked)
  if (response.statusCode !== 503 || !response.headers['retry-after']) return response
  await buffer(response)
  return postUntilServed(device, pieces, isChunked)
}

async function syncCounts(device, pieces, isChunked) {
  const { data } = await json(await postUntilServed(device, pieces, isChunked))
  return data.error ?? { saved: data.saved_items.length, conflicts: data.conflicts.length }
}

async function expectEchoed(device, content_type) {
  const response = await postUntilServed(
    device,
    syncBody(4, 12.5 * MB, () => ({ content_type })),
  )
  let bytes = 0
  for await (const piece of response) bytes += piece.length
  expect([response.statusCode, Math.floor(bytes / MB)]).toEqual([200, 50])
}

const KINDS = {
  'of large notes': async (device) =>
    expect(await syncCounts(device, syncBody(4, 12.5 * MB))).toEqual({ saved: 4, conflicts: 0 }),
  'without a Content-Length': async (device) =>
    expect(await syncCounts(device, syncBody(50, MB), true)).toEqual({ saved: 50, conflicts: 0 }),
  'of 10,000 small notes': async (device) =>
    expect(await syncCounts(device, syncBody(10_000, 4900))).toEqual({ saved: 10_000, conflicts: 0 }),
  // One character beyond Latin-1 doubles the memory that the text takes.
  'with emoji that come back as conflicts': (device) => expectEchoed(device, '🍋'),
  'that come back as conflicts': (device) => expectEchoed(device, 'Unknown'),
}

// Memory is read from /proc. The services shape runs on MariaDB too, so a short run leaves this one out.
const isLeftOut = !existsSync('/proc/self/status') || (currentShape().name === 'mysql' && !IS_LONG)

;(isLeftOut ? describe.skip : describe)('a server with 512 MB', () => {
  const server = useServer({ NODE_OPTIONS: '--max-old-space-size=384' })
  const pids = () => [server.pid, ...recordedParts(server.dataDir).map(({ pid }) => pid)]

  function transitFiles() {
    const target = (path) => (existsSync(path) ? readlinkSync(path) : '')
    return pids()
      .flatMap((pid) => readdirSync(`/proc/${pid}/fd`).map((name) => target(`/proc/${pid}/fd/${name}`)))
      .filter((path) => path.includes('/transit-'))
  }

  afterEach(async () => {
    const peaks = pids().map((pid) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] * 1024)
    if (IS_LONG) console.info(`${expect.getState().currentTestName}: peak ${Math.round(Math.max(...peaks) / MB)} MB`)
    expect(Math.max(...peaks)).toBeLessThan(512 * MB)
    expect(recordedParts(server.dataDir).filter(({ restarts }) => restarts > 0)).toEqual([])
    await eventually(() => expect(transitFiles()).toEqual([]))
  })

  async function atOnce(count, kindOf) {
    const [bystander, ...devices] = await Promise.all(times(count + 1, () => server.register()))
    let unanswered = devices.length
    const large = Promise.all(devices.map((device, index) => kindOf(index)(device).finally(() => unanswered--)))
    const overtaken = new Set()
    const small = async () => {
      while (unanswered > 0) {
        await bystander.save(aNote())
        overtaken.add(unanswered)
      }
    }
    await Promise.all([large, small()])
    // Small syncs got through between the large ones, and did not queue behind them.
    expect(overtaken.size).toBeGreaterThan(count / 3)
  }

  // The last kind is the quickest, so a mix has one of each of the others.
  const kinds = Object.values(KINDS)
  const count = IS_LONG ? 20 : 8
  it(
    `serves ${count} simultaneous syncs of 50 MB`,
    () => atOnce(count, (index) => kinds[Math.min(index, kinds.length - 1)]),
    300_000,
  )

  for (const [name, kind] of IS_LONG ? Object.entries(KINDS) : []) {
    it(`serves 20 simultaneous syncs of 50 MB ${name}`, () => atOnce(20, () => kind), 600_000)
  }

  it('serves others while 20 clients do not read their pages and conflicts of 15 MB notes', async () => {
    const [other, ...readers] = await Promise.all(times(3, () => server.register()))
    const uuids = readers.map(() => [randomUUID(), randomUUID()])
    const notes = (account, bytes) => syncBody(2, bytes, (index) => ({ uuid: uuids[account][index] }))
    await Promise.all(readers.map((reader, account) => syncCounts(reader, notes(account, 15 * MB))))

    const pages = times(16, (index) => post(readers[index % 2], [`{"api":"${API}"}`]))
    const stale = times(4, (index) =>
      post(
        readers[index % 2],
        notes(index % 2, 1).with(0, `{"api":"${API}","sync_token":"${btoa('2:4000000000')}","items":[`),
      ),
    )
    const unread = await Promise.all([...pages, ...stale])
    expect(unread.map(({ statusCode }) => statusCode)).toEqual(unread.map(() => 200))
    expect(transitFiles()).not.toEqual([])
    expect(await syncCounts(other, syncBody(1, 3 * MB))).toEqual({ saved: 1, conflicts: 0 })

    const isWhole = ({ content }) => FILLER.equals(Buffer.from(content))
    expect((await json(unread[0])).data.retrieved_items.map(isWhole)).toEqual([true, true])
    expect((await json(unread.at(-1))).data.conflicts.map(({ server_item }) => isWhole(server_item))).toEqual([
      true,
      true,
    ])
    for (const response of unread) response.destroy()
  })

  it('serves others while senders stall, and refuses the account that stalls too much', async () => {
    const [staller, other] = await Promise.all(times(2, () => server.register()))
    const uploads = times(12, () => open(staller, { 'content-length': 50 * MB, connection: 'keep-alive' }))
    const refusal = Promise.any(uploads.map((upload) => once(upload, 'response')))
    for (const upload of uploads) times(3, () => upload.on('error', () => undefined).write(FILLER))
    expect((await refusal)[0]).toMatchObject({ statusCode: 503, headers: { 'retry-after': '5' } })
    expect(await syncCounts(other, syncBody(2, 10 * MB))).toEqual({ saved: 2, conflicts: 0 })
    for (const upload of uploads) upload.destroy()
  })

  it('frees what it held for pipelined requests whose connection is cut', async () => {
    const device = await server.register()
    const { uuid } = await device.save(aNote({ content: FILLER.toString() }))
    const asking = `GET /v1/items/${uuid} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${device.token}\r\n\r\n`
    const sockets = await Promise.all(times(3, () => silentConnection(server.url, asking.repeat(4))))
    await eventually(() => expect(transitFiles().length).toBeGreaterThan(1))
    for (const socket of sockets) socket.destroy()
  })

  it.each([
    ['nested too deeply', () => ['['.repeat(20 * MB)], 400],
    ['of too many values', () => ['{"items":[{"a":[', '{},'.repeat(5 * MB), '{}]}]}'], 400],
    ['of too much text that is not ASCII', () => ['{"items":[{"content":"🍋', FILLER, FILLER, '"}]}'], 400],
    ['that grows past the limit', () => times(4, () => FILLER), 413],
  ])('answers a body %s', async (_what, pieces, status) => {
    const response = await post(await server.register(), pieces(), true)
    await buffer(response)
    expect(response.statusCode).toBe(status)
  })

  it('does not expand a compressed body', async () => {
    const gigabyte = Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(10 * MB, ' '))))
    const { token } = await server.register()
    const options = { token, rawBody: gigabyte, headers: { 'Content-Encoding': 'gzip', 'Content-Type': 'text/plain' } }
    expect((await server.request('POST', '/v1/items', options)).status).toBe(415)
  })
})
