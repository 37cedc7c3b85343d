import { randomUUID } from 'node:crypto'
import {
  API,
  TestSocket,
  TestVault,
  aNote,
  aRegistration,
  eventually,
  socketTicket,
  useServer,
} from '@notewarden/testing'

const server = useServer()
const dial = (ticket) => TestSocket.dial(`${server.url}/v1/sockets?authToken=${ticket}`)
const grant = ({ email }, body) => server.admin('PUT', `/admin/api/users/${email}/subscription`, body)

it("tells an account's other sessions of a save, and says nothing else to anyone", async () => {
  const [laptop, phone] = await server.signedInDevices(2)
  const sockets = await Promise.all([laptop, phone, await server.register()].map((device) => TestSocket.of(device)))
  for (const { socket } of sockets) socket.send('ping')
  await laptop.save(aNote())
  expect(await sockets[1].take('ITEMS_CHANGED_ON_SERVER')).toMatchObject({
    createdAt: expect.stringMatching(/Z$/),
    meta: { correlation: { userIdentifier: laptop.userUuid, userIdentifierType: 'uuid' } },
    payload: { userUuid: laptop.userUuid, sessionUuid: laptop.sessionUuid, timestamp: expect.any(Number) },
  })
  await Promise.all(sockets.map((socket) => socket.roundTrip()))
  expect(sockets.flatMap(({ frames }) => frames)).toEqual([])
})

it('delivers invitations, messages and notifications', async () => {
  const [owner, guest] = [await server.register(), await server.register()]
  const socket = await TestSocket.of(guest)
  const vault = await TestVault.create(owner)
  await vault.add(guest)
  expect((await socket.take('USER_INVITED_TO_SHARED_VAULT')).payload.invite.shared_vault_uuid).toBe(vault.uuid)
  await owner.request('POST', '/v1/messages', { recipient_uuid: guest.userUuid, encrypted_message: 'hello' })
  expect((await socket.take('MESSAGE_SENT_TO_USER')).payload.message.encrypted_message).toBe('hello')
  await vault.remove(guest)
  expect((await socket.take('NOTIFICATION_ADDED_FOR_USER')).payload.notification.user_uuid).toBe(guest.userUuid)
})

it('announces the roles after a grant, and when a shared plan begins and ends', async () => {
  const [sponsor, invitee] = [await server.register(), await server.register()]
  const socket = await TestSocket.of(invitee)
  const nextRoles = async () => (await socket.take('USER_ROLES_CHANGED')).payload.currentRoles
  await grant(invitee, { plan: 'PLUS_PLAN' })
  expect(await nextRoles()).toEqual(['CORE_USER', 'PLUS_USER'])
  const { data } = await sponsor.request('POST', '/v1/subscription-invites', { identifier: invitee.email })
  const path = `/v1/subscription-invites/${data.sharedSubscriptionInvitationUuid}`
  await invitee.request('POST', `${path}/accept`)
  expect(await nextRoles()).toEqual(['CORE_USER', 'PRO_USER'])
  await sponsor.request('DELETE', path)
  expect(await nextRoles()).toEqual(['CORE_USER', 'PLUS_USER'])
})

it.each([
  ['a revocation', (laptop, phone) => laptop.request('DELETE', `/v1/sessions/${phone.sessionUuid}`), true],
  ['revoking all others', (laptop) => laptop.request('DELETE', '/v1/sessions'), true],
  ['signing out', (_laptop, phone) => phone.request('POST', '/v1/logout'), true],
  [
    'a new password',
    (laptop) =>
      laptop.request('PUT', `/v1/users/${laptop.userUuid}/attributes/credentials`, {
        ...{ api: API, version: '004', pw_nonce: 'nonce' },
        ...{ current_password: laptop.password, new_password: randomUUID() },
      }),
    false,
  ],
  [
    'deleting the account',
    (laptop) => laptop.request('DELETE', `/v1/users/${laptop.userUuid}`, {}, { 'x-server-password': laptop.password }),
    false,
  ],
])('closes the socket and voids the ticket on %s', async (_name, end, sparesLaptop) => {
  const [laptop, phone] = await server.signedInDevices(2)
  const ticket = await socketTicket(phone)
  const [kept, ended] = [await TestSocket.of(laptop), await dial(ticket)]
  await end(laptop, phone)
  expect(await ended.closed).toBe(1008)
  await expect(dial(ticket)).rejects.toThrow('401')
  if (sparesLaptop) await kept.roundTrip()
  else expect(await kept.closed).toBe(1008)
})

it('refuses anything but a fresh ticket', async () => {
  const [device, other] = await server.signedInDevices(2)
  const ticket = await socketTicket(device)
  for (const wrong of ['', '%E0', device.token, ticket.replace(device.sessionUuid, other.sessionUuid)]) {
    await expect(dial(wrong)).rejects.toThrow('401')
  }
  server.advanceClock(121)
  await expect(dial(ticket)).rejects.toThrow('401')
})

it('closes a socket that sends too much', async () => {
  const device = await server.register()
  const [large, talkative] = [await TestSocket.of(device), await TestSocket.of(device)]
  large.socket.send('x'.repeat(257))
  for (let count = 0; count <= 100; count++) talkative.socket.send('ping')
  expect([await large.closed, await talkative.closed]).toEqual([1009, 1008])
})

it('closes a socket that cuts a message into too many fragments', async () => {
  const { socket, closed } = await TestSocket.of(await server.register())
  for (let count = 0; count <= 16; count++) socket.send('', { fin: false })
  expect(await closed).toBe(1008)
})

it("limits a session's sockets, however they overlap", async () => {
  const ticket = await socketTicket(await server.register())
  const attempts = await Promise.allSettled(Array.from({ length: 33 }, () => dial(ticket)))
  expect(attempts.flatMap(({ reason }) => reason?.message ?? [])).toEqual([expect.stringContaining('429')])
})

it.each(['h2c', 'websocket'])('serves a request elsewhere that offers %s as plain HTTP', async (protocol) => {
  const headers = { Connection: 'Upgrade', Upgrade: protocol }
  expect((await server.request('GET', '/healthcheck', { headers })).body).toBe('OK')
  expect((await server.request('POST', '/v1/users', { headers, body: aRegistration() })).status).toBe(200)
})

it('announces a plan that has run out', async () => {
  const device = await server.register()
  await grant(device, { plan: 'PRO_PLAN', endsAt: new Date(Date.now() + 600_000).toISOString() })
  const socket = await TestSocket.of(device)
  server.advanceClock(1200)
  await eventually(() => expect(socket.frames.at(-1)?.payload.currentRoles).toEqual(['CORE_USER']))
})

it('does not wait for sockets at a stop, and accepts them at the root and under a sub-path', async () => {
  const device = await server.register()
  const [polite, deaf] = [await TestSocket.of(device), await TestSocket.of(device)]
  deaf.socket.pause()
  await server.restart({ PUBLIC_URL: `${server.url}/notes` })
  expect(await polite.closed).toBe(1001)
  for (const path of ['/', '/notes', '/notes/v1/sockets', '/v1/sockets']) {
    await (await TestSocket.of(device, server.url + path)).roundTrip()
  }
})
