import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import {
  Device,
  TestVault,
  aNote,
  downloadFile,
  edited,
  fileTicket,
  scratchFolder,
  canRunS3Tests,
  startS3,
  startServer,
  uploadFile,
} from '@notewarden/testing'
import { TOTP } from 'otpauth'

const SQLITE = { DB_TYPE: 'sqlite', REDIS_URL: '', REVISIONS_FREQUENCY: '0' }
const KEPT_TABLES = [
  'users',
  'sessions',
  'settings',
  'items',
  'revisions',
  'revision_bodies',
  'files',
  'file_parts',
  'vault_members',
]

async function dump(server) {
  const tables = await Promise.all(KEPT_TABLES.map((table) => server.query(`SELECT * FROM ${table}`)))
  return tables.map((rows) => rows.map((row) => JSON.stringify(row)).sort())
}

async function restored(path, settings) {
  const server = await startServer(settings)
  await server.stop()
  expect(await server.command(['restore', path])).toMatchObject({ code: 0 })
  await server.restart()
  return server
}

it('moves a backup taken under load from SQLite and disk to MySQL and S3, and back', async () => {
  const [first, folder] = [await startServer(SQLITE), scratchFolder()]
  const [device, busy, secret] = [await first.register(), await first.register(), 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP']
  const note = await device.save(edited(await device.save((await TestVault.create(device)).aNote())))
  const [bytes, totp] = [randomBytes(100_000), new TOTP({ secret })]
  const fileId = await uploadFile(device, bytes, undefined, 30_000)
  await device.request('PUT', `/v1/users/${device.userUuid}/settings`, { name: 'MFA_SECRET', value: secret })

  let isBackingUp = true
  const load = (async () => {
    for (let previous; isBackingUp;) {
      await busy.sync(Array.from({ length: 10 }, () => aNote()))
      const next = await uploadFile(busy, randomBytes(1000))
      if (previous) await (await fileTicket(busy, 'delete', previous)).request('DELETE', '')
      previous = next
    }
  })()
  const backup = await first.command(['backup', join(folder, 'first')])
  isBackingUp = false
  await load
  expect(backup.code).toBe(0)

  const second = await restored(join(folder, 'first'), canRunS3Tests() ? (await startS3()).settings : {})
  await second.command(['backup', join(folder, 'second')])
  const third = await restored(join(folder, 'second'), SQLITE)
  expect(await dump(third)).toEqual(await dump(second))

  for (const server of [second, third]) {
    const [same, sameBusy] = [device, busy].map(
      ({ password, token, userUuid, email }) =>
        new Device(server.url, password, { token, user: { uuid: userUuid, email } }),
    )
    expect(await same.syncAll()).toMatchObject([note])
    expect((await same.request('GET', `/v2/items/${note.uuid}/revisions`)).data.revisions).toHaveLength(2)
    expect(bytes.equals(await downloadFile(same, fileId))).toBe(true)
    expect((await server.trySignIn(device)).status).toBe(401)
    expect((await server.trySignIn(device, { mfa_code: totp.generate() })).status).toBe(200)

    const items = (await sameBusy.syncAll()).length
    expect([items > 0, items % 10]).toEqual([true, 0])
    expect(await server.query('SELECT COUNT(*) AS total FROM revisions WHERE user_uuid = ?', [busy.userUuid])).toEqual([
      { total: items },
    ])
    for (const row of await server.query('SELECT remote_identifier FROM files WHERE space_uuid = ?', [busy.userUuid])) {
      expect(await downloadFile(sameBusy, row.remote_identifier)).toHaveLength(1000)
    }
  }
}, 120_000)
