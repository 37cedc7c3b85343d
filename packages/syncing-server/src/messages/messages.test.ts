import { TestSocket, TestVault, aNote, useServer } from '@notewarden/testing'

const server = useServer()

const send = (from, to, encrypted_message, replaceability_identifier) =>
  from.request('POST', '/v1/messages', { recipient_uuid: to.userUuid, encrypted_message, replaceability_identifier })
const inbox = async (device) => (await device.request('GET', '/v1/messages')).data.messages

it("replaces a sender's own message and nobody else's", async () => {
  const [recipient, sender, other] = [await server.register(), await server.register(), await server.register()]
  await recipient.sync()
  for (const [from, text, kind] of [
    [sender, 'old', 'key'],
    [sender, 'plain'],
    [other, 'other', 'key'],
    [sender, 'new', 'key'],
  ]) {
    await send(from, recipient, text, kind)
  }
  expect((await recipient.sync()).messages.map((message) => message.encrypted_message)).toEqual([
    'plain',
    'other',
    'new',
  ])
  expect((await recipient.sync()).messages).toEqual([])

  const [{ uuid }] = await inbox(recipient)
  expect((await other.request('DELETE', `/v1/messages/${uuid}`)).status).toBe(400)
  expect((await sender.request('DELETE', `/v1/messages/${uuid}`)).status).toBe(200)
  await recipient.request('DELETE', '/v1/messages/inbound')
  expect(await inbox(recipient)).toEqual([])
})

it('stops a sender who floods an inbox, and not the next one', async () => {
  const [recipient, flooder, other] = [await server.register(), await server.register(), await server.register()]
  for (let count = 0; count < 20; count++) await send(flooder, recipient, 'x'.repeat(500_000))
  expect([(await send(flooder, recipient, 'x')).status, (await send(other, recipient, 'x')).status]).toEqual([400, 200])
  expect((await send(other, recipient, '')).status).toBe(400)
})

it('finds the recipient in any letter case', async () => {
  const recipient = await server.register()
  await send(await server.register(), { userUuid: recipient.userUuid.toUpperCase() }, 'hello')
  expect(await inbox(recipient)).toMatchObject([{ encrypted_message: 'hello' }])
})

describe('an inbox that strangers flood', () => {
  const ESCAPES = '\u0001'.repeat(160_000)
  let victim, member, socket, note
  const accepted = []
  const refusals = []

  async function pagesOf(device, fields) {
    const pages = []
    do pages.push(await device.sync([], fields))
    while (device.cursorToken)
    return pages
  }

  beforeAll(async () => {
    ;[victim, member] = [await server.register(), await server.register()]
    await (await TestVault.create(victim)).add(member)
    await victim.syncAll()
    socket = await TestSocket.of(victim)
    for (let count = 0; count < 3; count++) {
      const stranger = await server.register()
      let answer
      while ((answer = await send(stranger, victim, ESCAPES)).status === 200) accepted.push(answer.data.message.uuid)
      refusals.push(answer.data.error.message)
    }
    note = await (await server.signIn(victim)).save(aNote())
  })

  it('takes what is on the wire up to its limits, and names them', () => {
    expect(accepted).toHaveLength(10)
    expect(refusals).toEqual(
      [/10 MB pending for one/, /0.1 MB .* crowded/, /crowded/].map((text) => expect.stringMatching(text)),
    )
  })

  it('arrives in pages, each message once, and tells a websocket only to sync', async () => {
    const pages = await pagesOf(victim)
    expect(Math.max(...pages.map((page) => JSON.stringify(page).length))).toBeLessThan(2_100_000)
    expect(pages.flatMap(({ messages }) => messages.map(({ uuid }) => uuid))).toEqual(accepted)
    expect(pages.flatMap(({ retrieved_items }) => retrieved_items)).toMatchObject([{ uuid: note.uuid }])
    expect([...new Set(socket.frames.map(({ type }) => type))]).toEqual(['ITEMS_CHANGED_ON_SERVER'])
  })

  it('loses none for a device that keeps only the sync token', async () => {
    const device = await server.signIn(victim)
    const seen = new Set()
    do for (const { uuid } of (await device.sync([], { cursor_token: undefined })).messages) seen.add(uuid)
    while (device.cursorToken)
    expect([...seen]).toEqual(accepted)
  })

  it("still has room for a vault's members, and for a newcomer's short message", async () => {
    expect((await send(member, victim, ESCAPES)).status).toBe(200)
    expect((await send(await server.register(), victim, 'x'.repeat(5000))).status).toBe(200)
  })

  it('is listed in pages where an earlier release has let it grow further', async () => {
    for (const prefix of ['1', '2', '3', '4']) {
      await server.query(
        `INSERT INTO messages (uuid, created_at, updated_at, recipient_uuid, sender_uuid, size, encrypted_message)
         SELECT CONCAT(?, SUBSTR(uuid, 1, 35)), created_at, updated_at, recipient_uuid, sender_uuid, 160000, encrypted_message
         FROM messages WHERE recipient_uuid = ? AND size > 900000`,
        [prefix, victim.userUuid],
      )
    }
    const first = (await victim.request('GET', '/v1/messages')).data
    const second = (await victim.request('GET', `/v1/messages?cursor=${first.cursor}`)).data
    expect([JSON.stringify(first).length < 41_000_000, second.cursor]).toEqual([true, undefined])
    expect(new Set([...first.messages, ...second.messages].map(({ uuid }) => uuid)).size).toBe(56)
    await victim.request('DELETE', '/v1/messages/inbound')
    expect(await inbox(victim)).toEqual([])
  })
})
