import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  TestVault,
  aNote,
  bytesUsed,
  edited,
  eventually,
  filesIn,
  shareLink,
  uploadFile,
  useServer,
} from '@notewarden/testing'
import { SCHEMAS } from '@notewarden/backup/schemas'

const server = useServer({ REVISIONS_FREQUENCY: '0' })

async function placesThatHold(traces) {
  const uploads = join(server.dataDir, 'uploads')
  const places = filesIn(uploads).map((path) => [path, readFileSync(join(uploads, path), 'utf8')])
  for (const { table } of SCHEMAS.flatMap(({ entities }) => entities))
    places.push([table, JSON.stringify(await server.query(`SELECT * FROM ${table}`))])
  return places.filter(([, content]) => traces.some((trace) => content.includes(trace))).map(([place]) => place)
}

it('leaves nothing of a deleted account, and passes on what it shared', async () => {
  const [leaver, heir, friend] = [await server.register(), await server.register(), await server.register()]
  const [bequeathed, doomed] = [await TestVault.create(leaver), await TestVault.create(leaver)]
  const [joined, left] = [await TestVault.create(friend), await TestVault.create(friend)]
  await bequeathed.add(heir, 'read')
  await bequeathed.designate(heir)
  await doomed.add(friend)
  await doomed.invite(heir)
  await (await TestVault.create(heir)).invite(leaver)
  for (const vault of [joined, left]) await vault.add(leaver)
  await joined.designate(leaver)

  const secret = `secret-${randomUUID()}`
  await leaver.sync([aNote({ content: secret }), doomed.aNote({ content: secret })])
  await uploadFile(leaver, Buffer.from(secret))
  await shareLink(leaver, { envelope: secret })
  await doomed.upload(leaver, randomUUID(), Buffer.from(secret))
  for (const [from, to] of [
    [leaver, friend],
    [friend, leaver],
  ]) {
    await from.request('POST', '/v1/messages', { recipient_uuid: to.userUuid, encrypted_message: secret })
  }
  await leaver.request('POST', '/v1/subscription-invites', { identifier: friend.email })
  await friend.request('POST', '/v1/subscription-invites', { identifier: leaver.email })
  const [inherited, fileId] = [await leaver.save(bequeathed.aNote()), randomUUID()]
  await bequeathed.upload(leaver, fileId, Buffer.from('heirloom'))
  const gifts = [await leaver.save(joined.aNote()), await leaver.save(left.aNote())]
  await leaver.save(edited(await friend.save(joined.aNote())))
  await left.remove(leaver, leaver)
  for (const device of [heir, friend]) await device.syncAll()

  const traces = [leaver.userUuid, leaver.email, leaver.sessionUuid, secret]
  expect((await placesThatHold(traces)).length).toBeGreaterThan(12)
  await leaver.request('DELETE', `/v1/users/${leaver.userUuid}`, undefined, { 'x-server-password': leaver.password })
  await eventually(async () => expect(await placesThatHold(traces)).toEqual([]))

  expect(await heir.syncAll()).toMatchObject([{ content: inherited.content, user_uuid: heir.userUuid }])
  expect((await heir.request('GET', `/v2/items/${inherited.uuid}/revisions`)).data.revisions).toHaveLength(1)
  expect((await heir.request('GET', `${bequeathed.path}/users`)).data.users).toMatchObject([
    { user_uuid: heir.userUuid, permission: 'admin' },
  ])
  expect([String(await (await bequeathed.ticket(heir, 'read', fileId)).download()), await bytesUsed(heir)]).toEqual([
    'heirloom',
    8,
  ])
  const passedOn = (await friend.syncAll()).map(({ content, user_uuid }) => [content, user_uuid])
  expect(passedOn.sort()).toEqual(gifts.map(({ content }) => [content, friend.userUuid]).sort())
})
