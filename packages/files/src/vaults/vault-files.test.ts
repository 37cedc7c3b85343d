import { randomBytes, randomUUID } from 'node:crypto'
import { join } from 'node:path'
import {
  TestVault,
  aNote,
  bytesUsed,
  downloadFile,
  eventually,
  filesIn,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const server = useServer()

async function vaultWithWriter() {
  const vault = await TestVault.create(await server.register())
  return [vault, vault.owner, await vault.add(await server.register())]
}
async function move(vault, device, id, move_operation_type, fields) {
  return (await vault.ticket(device, 'move', id, { move_operation_type, ...fields })).request('POST', '/move')
}

it('charges the owner, across vaults, and tells the members', async () => {
  const [vault, owner, writer] = await vaultWithWriter()
  await server.admin('PUT', `/admin/api/users/${owner.email}/subscription`, {
    plan: 'PRO_PLAN',
    uploadBytesLimit: 1000,
  })
  await vault.upload(writer, randomUUID(), randomBytes(600))
  expect([await bytesUsed(owner), await bytesUsed(writer)]).toEqual([600, 0])
  expect((await writer.request('GET', '/v1/shared-vaults')).data.sharedVaults).toMatchObject([
    { file_upload_bytes_used: 600 },
  ])
  await eventually(async () =>
    expect((await owner.sync()).notifications.map(({ type }) => type)).toContain('shared_vault_file_uploaded'),
  )
  await expect((await TestVault.create(owner)).upload(owner, randomUUID(), randomBytes(600))).rejects.toThrow(/quota/)
  expect(
    (await move(vault, writer, await uploadFile(writer, randomBytes(600)), 'user-to-shared-vault')).body.error.tag,
  ).toBe('no-space')
})

it('moves a file in, across and out, for its author alone', async () => {
  const [vault, owner, writer] = await vaultWithWriter()
  const [id, other] = [await uploadFile(writer, Buffer.from('moved')), await TestVault.create(writer)]
  const file_uuid = (await writer.save(aNote({ content_type: 'SN|File' }))).uuid
  await move(vault, writer, id, 'user-to-shared-vault')
  expect(String(await (await vault.ticket(owner, 'read', id)).download())).toBe('moved')
  await expect(move(vault, owner, id, 'shared-vault-to-user', { file_uuid })).rejects.toThrow(/400/)
  await move(vault, writer, id, 'shared-vault-to-shared-vault', {
    file_uuid,
    shared_vault_to_shared_vault_move_target_uuid: other.uuid,
  })
  expect([await bytesUsed(owner), await bytesUsed(writer)]).toEqual([0, 5])
  await move(other, writer, id, 'shared-vault-to-user', { file_uuid })
  expect(String(await downloadFile(writer, id))).toBe('moved')
})

it('ends a token with the membership, and gives a reader none to write', async () => {
  const [vault, owner, writer] = await vaultWithWriter()
  const id = randomUUID()
  await vault.upload(owner, id, randomBytes(5))
  const ticket = await vault.ticket(writer, 'read', id)
  await vault.remove(writer)
  await expect(ticket.download()).rejects.toThrow(/400.*not a member/)
  await expect(vault.ticket(await vault.add(writer, 'read'), 'delete', id)).rejects.toThrow(/400.*only read/)
})

it('keeps nothing of a vault that is deleted during an upload', async () => {
  for (let round = 0; round < 3; round++) {
    const [vault, owner, writer] = await vaultWithWriter()
    const ticket = await vault.ticket(writer, 'write', randomUUID(), { unencrypted_file_size: 5 })
    const { uploadId } = (await ticket.open()).body
    await ticket.chunk(1, randomBytes(5))
    await Promise.all([ticket.close(), owner.request('DELETE', vault.path)])
    expect(await bytesUsed(owner)).toBe(0)
    await eventually(() => expect(filesIn(join(server.dataDir, 'uploads', uploadId))).toEqual([]))
  }
})
