import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { TestSocket, aNote, currentShape, eventually, socketTicket, useServer } from '@notewarden/testing'
import { silentConnection } from '@notewarden/testing/dist/neighbours/exchange'
import { WebSocket } from 'ws'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

// Only Linux has all of 127.0.0.0/8 by itself. The services shape runs on MariaDB too.
const describeHere = process.platform !== 'linux' || currentShape().name === 'mysql' ? describe.skip : describe

describeHere('connections', () => {
  const server = useServer({
    TRUST_PROXY: '127.0.0.1',
    MAX_CONNECTIONS: '100',
    MAX_CONNECTIONS_PER_ADDRESS: '20',
    MAX_CONNECTIONS_PER_ACCOUNT: '8',
  })
  let sockets = []

  afterEach(() => {
    for (const socket of sockets) socket.destroy()
    sockets = []
  })

  async function open(address, request) {
    const socket = await silentConnection(server.url, request, address)
    sockets.push(socket)
    return socket
  }

  const head = (line, headers) =>
    [`${line} HTTP/1.1`, 'Host: a', ...Object.entries(headers).map((pair) => pair.join(': ')), '', ''].join('\r\n')
  const as = ({ token }) => ({ Authorization: `Bearer ${token}` })

  /** Resolves when the server has begun the request, whose body then never comes. */
  async function stall(address, headers = {}) {
    const path = headers.Authorization ? '/v1/items' : '/v2/login'
    const socket = await open(
      address,
      head(`POST ${path}`, { ...headers, 'Content-Length': 10, Expect: '100-continue' }),
    )
    const stalled = { socket, received: '' }
    socket.on('data', (piece) => (stalled.received += piece))
    await once(socket.resume(), 'data')
    return stalled
  }

  async function stallAll(count, address, headersOf) {
    for (let index = 0; index < count; index++) await stall(address, headersOf(index))
  }

  const answerTo = async (address, headers = {}) =>
    text(
      await open(
        address,
        head(`GET /v1/${headers.Authorization ? 'sessions' : 'meta'}`, { ...headers, Connection: 'close' }),
      ),
    )
  const expectAnswer = (address, headers, pattern) =>
    eventually(async () => expect(await answerTo(address, headers)).toMatch(pattern))
  const OK = /^HTTP\/1.1 200/

  it('of an address that are idle make way for its new ones', async () => {
    const closed = []
    for (let index = 0; index < 30; index++) (await open('127.0.0.2')).resume().on('close', () => closed.push(index))
    await eventually(() => expect(closed.toSorted((a, b) => a - b)).toEqual(times(10, (index) => index)))
    expect(await answerTo('127.0.0.2')).toMatch(OK)
  })

  it('of an address that are busy stay, and the next is told the limit', async () => {
    const devices = await Promise.all(times(4, () => server.register()))
    await stallAll(20, '127.0.0.3', (index) => as(devices[index % 4]))
    expect(await answerTo('127.0.0.3')).toMatch(/^HTTP\/1.1 429[^]*20 busy connections \(MAX_CONNECTIONS_PER_ADDRESS\)/)
    expect(await answerTo('127.0.0.4')).toMatch(OK)
    expect(sockets.slice(0, 20).filter(({ destroyed }) => destroyed)).toEqual([])
  })

  it('of an account are counted from every address, and given back', async () => {
    const [device, other] = [await server.register(), await server.register()]
    // A request counts once its session is checked, and checks can overtake each other. So any one may be the ninth.
    const stalled = await Promise.all(times(9, (index) => stall(`127.0.1.${index + 1}`, as(device))))
    const refusal = /^HTTP\/1.1 429[^]*8 requests under way \(MAX_CONNECTIONS_PER_ACCOUNT\)/
    const isRefused = ({ received }) => refusal.test(received.replace('HTTP/1.1 100 Continue\r\n\r\n', ''))
    await eventually(() => expect(stalled.filter(isRefused)).toHaveLength(1))
    stalled.find(isRefused).socket.destroy()
    await expectAnswer('127.0.0.5', as(device), refusal)
    await other.save(aNote())
    stalled.find((each) => !isRefused(each)).socket.destroy()
    await expectAnswer('127.0.0.5', as(device), OK)
  })

  it('of strangers behind a proxy that is not trusted leave room for its accounts', async () => {
    await stallAll(10, '127.0.0.6', (index) => ({ 'X-Forwarded-For': `192.0.2.${index}` }))
    await expectAnswer('127.0.0.6', {}, /^HTTP\/1.1 429[^]*10 requests without a session/)
    expect(await answerTo('127.0.0.6', as(await server.register()))).toMatch(OK)
  })

  it('of a trusted proxy count for its visitors, and an IPv6 /64 is one', async () => {
    const visitor = (address) => ({ 'X-Forwarded-For': address })
    for (const network of [1, 2, 3])
      await stallAll(10, '127.0.0.1', (index) => visitor(`2001:db8:0:${network}::${index}`))
    await expectAnswer('127.0.0.1', visitor('2001:db8:0:1::ffff'), /^HTTP\/1.1 429/)
    expect(await answerTo('127.0.0.1', visitor('2001:db8:0:4::1'))).toMatch(OK)
  })

  it('of the server are bounded', async () => {
    for (let index = 0; index < 100; index++) await stall(`127.0.2.${1 + (index % 20)}`)
    expect(await answerTo('127.0.0.7')).toMatch(/^HTTP\/1.1 503[^]*100 busy connections \(MAX_CONNECTIONS\)/)
  })

  it('that are websockets have a limit of their own for an address', async () => {
    const device = await eventually(() => server.register())
    const url = `${server.url}/v1/sockets?authToken=${await socketTicket(device)}`
    const dial = async () => {
      const socket = new WebSocket(url, { localAddress: '127.0.0.8' })
      await once(socket, 'open')
      sockets.push({ destroy: () => socket.terminate() })
    }
    for (let index = 0; index < 20; index++) await dial()
    await expect(dial()).rejects.toThrow('429')
    expect(await answerTo('127.0.0.8')).toMatch(OK)
    await TestSocket.dial(url)
  })

  it('answer pipelined requests in their order, and close on too many', async () => {
    const pair = head('GET /v1/meta', {}) + head('GET /missing', {})
    const answers = await text(await open('127.0.0.9', pair.repeat(50) + head('GET /v1/meta', { Connection: 'close' })))
    expect([...answers.matchAll(/HTTP\/1.1 (\d+)/g)].map(([, status]) => status).join()).toBe(
      `${'200,404,'.repeat(50)}200`,
    )
    const flooding = await open('127.0.0.9', pair.repeat(500))
    await new Promise((resolve) => flooding.resume().on('close', resolve))
    expect(await answerTo('127.0.0.9')).toMatch(OK)
  })

  it('take a body in tiny chunks, and close on a flood of them, answered or not', async () => {
    const device = await server.register()
    const chunked = { ...as(device), 'Content-Type': 'application/json', 'Transfer-Encoding': 'chunked' }
    const inChunks = (body) => [...body].map((character) => `1\r\n${character}\r\n`).join('') + '0\r\n\r\n'
    const saving = (note, padding) =>
      head('POST /v1/items', { ...chunked, Connection: 'close' }) +
      inChunks(JSON.stringify({ api: '20200115', items: [note] }) + ' '.repeat(padding))
    const [kept, lost] = [aNote(), aNote()]
    expect(await text(await open('127.0.0.10', saving(kept, 0)))).toMatch(OK)

    const unread = head('GET /openapi.json', chunked) + inChunks(' '.repeat(200_000))
    for (const flood of [saving(lost, 200_000), unread]) {
      const flooding = await open('127.0.0.10', flood)
      await new Promise((resolve) => flooding.resume().on('close', resolve))
    }
    expect((await device.syncAll()).map(({ uuid }) => uuid)).not.toContain(lost.uuid)
    expect(await answerTo('127.0.0.10')).toMatch(OK)
  })
})
