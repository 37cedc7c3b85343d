import { TestVault, useServer } from '@notewarden/testing'

const server = useServer()

it('keeps only the newest notices of withdrawn invitations', async () => {
  const [vault, invitee] = [await TestVault.create(await server.register()), await server.register()]
  const uuids = []
  for (let count = 0; count < 204; count++) uuids.push((await vault.invite(invitee)).uuid)
  const { notifications } = await invitee.sync()
  expect(notifications.map(({ payload }) => JSON.parse(payload).primaryIdentifier)).toEqual(uuids.slice(3, 203))
})

it("bounds the bytes that one sender's invitations add to a sync, also when they are changed", async () => {
  const [sender, invitee, other] = [await server.register(), await server.register(), await server.register()]
  const large = { encrypted_message: 'x'.repeat(499_000), permission: 'read' }
  const invite = async (vault, { userUuid }) =>
    (await sender.request('POST', `${vault.path}/invites`, { ...large, recipient_uuid: userUuid })).status
  for (let count = 0; count < 20; count++) expect(await invite(await TestVault.create(sender), invitee)).toBe(200)

  const vault = await TestVault.create(sender)
  expect([await invite(vault, invitee), await invite(vault, other)]).toEqual([400, 200])
  const small = await vault.invite(invitee)
  expect((await sender.request('PATCH', `${vault.path}/invites/${small.uuid}`, large)).status).toBe(400)
})
