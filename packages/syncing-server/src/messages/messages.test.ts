import { useServer } from '@notewarden/testing'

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
