import { EventEmitter } from 'node:events'
import { MAX_PIPELINED, oneAtATime } from './pipelining'

afterEach(() => jest.useRealTimers())

it('begins no chunked request whose connection the rest of the same read has closed', async () => {
  const begun = []
  const handle = oneAtATime(({ url }) => begun.push(url))
  const sockets = { '/open': { destroyed: false }, '/closed': { destroyed: false } }
  for (const [url, socket] of Object.entries(sockets)) {
    handle({ url, socket, headers: { 'transfer-encoding': 'chunked' } }, { socket })
  }
  sockets['/closed'].destroyed = true
  await new Promise(setImmediate)
  expect(begun).toEqual(['/open'])
})

it('gives the places of closed connections to others only a second later', () => {
  jest.useFakeTimers()
  const handle = oneAtATime(() => undefined)
  function takenBeforeClosing() {
    const socket = Object.assign(new EventEmitter(), { destroyed: false, destroy: () => (socket.destroyed = true) })
    let sent = 0
    for (; !socket.destroyed; sent++) handle({ socket }, Object.assign(new EventEmitter(), { socket: null }))
    socket.emit('close')
    return sent - 1
  }
  const { ofConnection, inAll } = MAX_PIPELINED
  for (let taken = 0; taken < inAll; taken += ofConnection) expect(takenBeforeClosing()).toBe(ofConnection)
  expect(takenBeforeClosing()).toBe(0)
  jest.advanceTimersByTime(1000)
  expect(takenBeforeClosing()).toBe(ofConnection)
})
