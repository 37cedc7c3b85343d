import { once } from 'node:events'
import { LOOPBACK, TestSocket } from '@notewarden/testing'
import { WebSocketServer } from 'ws'
import { OpenSockets } from './open-sockets'

let server, sockets

beforeAll(() => once((server = new WebSocketServer({ host: LOOPBACK, port: 0 })), 'listening'))
afterAll(() => server.close())
beforeEach(() => (sockets = new OpenSockets()))
afterEach(() => sockets.closeAll('stopping'))

async function connect(sessionUuid) {
  const accepted = once(server, 'connection')
  const client = await TestSocket.dial(`ws://${LOOPBACK}:${server.address().port}`)
  const [serverSide] = await accepted
  sockets.add({ userUuid: 'user', sessionUuid }, serverSide)
  return { client, serverSide, isOpen: () => serverSide.readyState === serverSide.OPEN }
}

it('drops a peer that does not answer a ping by the next round', async () => {
  const [alive, dead] = [await connect('alive'), await connect('dead')]
  dead.client.socket.pause()
  sockets.ping()
  await once(alive.serverSide, 'pong')
  sockets.ping()
  expect([alive.isOpen(), dead.isOpen()]).toEqual([true, false])
})

it('drops a peer that does not read, and goes on delivering to the others', async () => {
  const [slow, quick] = [await connect('slow'), await connect('quick')]
  slow.client.socket.pause()
  const push = { type: 'MESSAGE_SENT_TO_USER', payload: 'x'.repeat(500_000) }
  for (let count = 0; count < 100 && slow.isOpen(); count++) {
    sockets.obey({ kind: 'push', userUuids: ['user'], push })
    await once(quick.client.socket, 'message')
  }
  expect([slow.isOpen(), quick.isOpen()]).toEqual([false, true])
})

it('closes the sockets of sessions that ended without a signal, asking once for all', async () => {
  const peers = [await connect('open'), await connect('ended'), await connect('ended')]
  const stillOpen = jest.fn(async () => ['open'])
  await sockets.recheck({ stillOpen })
  expect(stillOpen.mock.calls).toEqual([[['open', 'ended']]])
  expect(peers.map(({ isOpen }) => isOpen())).toEqual([true, false, false])
})

it("limits an account's sockets across its sessions", async () => {
  for (let count = 0; count < 256; count++) await connect(`session ${count}`)
  const another = () => sockets.refuseBeyondLimits({ userUuid: 'user', sessionUuid: 'another' })
  expect(another).toThrow('An account can have 256')
  sockets.obey({ kind: 'sessions-ended', sessionUuids: ['session 0'] })
  expect(another).not.toThrow()
})
