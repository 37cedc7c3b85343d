import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import {
  Device,
  FileTicket,
  OfficialSource,
  bytesUsed,
  downloadFile,
  edited,
  expectExactUsage,
  useServer,
} from '@notewarden/testing'
import { TOTP } from 'otpauth'

const server = useServer()
const TOTP_SECRET = 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP'
const COSE_KEY = Buffer.from('a50102032620', 'hex')

const home = new OfficialSource()
const [owner, member, keyHolder] = ['Owner@Example.com', 'member@example.com', 'keys@example.com'].map((name) =>
  home.account(name),
)
const vault = home.add('shared_vaults', { user_uuid: owner.uuid, updated_at_timestamp: 1_600_000_000_000_000 })
home.add('shared_vault_users', { shared_vault_uuid: vault, user_uuid: member.uuid, permission: 'write' })
home.add('shared_vault_invites', {
  shared_vault_uuid: vault,
  user_uuid: keyHolder.uuid,
  sender_uuid: owner.uuid,
  permission: 'read',
  encrypted_message: 'come',
})
home.add('messages', { recipient_uuid: member.uuid, sender_uuid: owner.uuid, encrypted_message: 'hello' })
const note = home.note(owner, { content: `it's \\ 😀`, updated_at_timestamp: 1_700_000_000_123_456 })
const orphanInVault = home.note({ uuid: randomUUID() }, { shared_vault_uuid: vault, key_system_identifier: 'keys' })
const tombstone = home.note(owner, { deleted: 1 })
home.note({ uuid: randomUUID() })
for (let second = 10; second < 35; second++)
  home.add('revisions_revisions', {
    item_uuid: note.toUpperCase(),
    content: 'old',
    created_at: `2020-01-01 00:00:${second}`,
  })
home.sealedSetting(member, 'MFA_SECRET', 'OUTDATED', { updated_at: 1 })
home.sealedSetting(member, 'MFA_SECRET', TOTP_SECRET)
home.add('authenticators', {
  user_uuid: keyHolder.uuid,
  credential_id: 'AQID',
  credential_public_key: COSE_KEY,
  counter: 7,
})
const plan = home.add('user_subscriptions', {
  user_uuid: owner.uuid,
  plan_name: 'PLUS_PLAN',
  ends_at: 3_000_000_000_000_000,
  subscription_type: 'regular',
})
home.add('subscription_settings', {
  user_subscription_uuid: plan,
  name: 'FILE_UPLOAD_BYTES_LIMIT',
  value: '5368709120',
})
const [ownerSession, memberSession] = [home.session(owner), home.session(member)]
const cookieSession = home.session(owner, { version: 2, private_identifier: 'ab'.repeat(16) })
const revoked = home.add('revoked_sessions', { user_uuid: owner.uuid })
const [ownFile, vaultFile] = [home.upload(owner.uuid, 'own'), home.upload(vault, 'shared')]

const rails = new OfficialSource()
const old = rails.account('Old@Example.com', { version: '003', pw_cost: 110_000 })
const [original, duplicate] = [rails.note(old), rails.note(old, { content_type: null })]
const revision = rails.add('revisions', { item_uuid: original, content: 'first' })
for (const item_uuid of [original, duplicate]) rails.add('item_revisions', { item_uuid, revision_uuid: revision })
rails.note(old, { content_type: 'SF|MFA', content: `000${btoa(JSON.stringify({ secret: TOTP_SECRET }))}` })
rails.note(old, { content_type: 'SN|Privileges' })

const deviceOf = (account, session) =>
  new Device(server.url, account.password, { user: account, token: `1:${session}:secret` })
const code = () => ({ mfa_code: new TOTP({ secret: TOTP_SECRET }).generate() })
let report

beforeAll(async () => {
  await server.stop()
  report = await server.command(['import', home.asHomeServer(), '--encryption-key', home.serverKey])
  expect(await server.command(['import', rails.asDump()])).toMatchObject({ code: 0 })
  await server.query('DELETE FROM outbox')
  await server.restart()
}, 120_000)

it('reports what it read, imported and skipped', () => {
  expect(report).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Items +4 +3 +1 +1 without an account$/m) })
})

it('lets a device carry on with its session, its token and its versions', async () => {
  const device = deviceOf(owner, ownerSession)
  const items = await device.syncAll({ sync_token: btoa('2:1') })
  expect(items.map(({ uuid }) => uuid).sort()).toEqual([note, orphanInVault, tombstone].sort())
  expect(items[2]).toMatchObject({ content: `it's \\ 😀`, updated_at_timestamp: 1_700_000_000_123_456 })
  expect(await device.syncAll({ sync_token: btoa('2:1700000000.123457') })).toEqual([])
  await device.save(edited(items[2]))
  // The imported ones, the version that was replaced, and the new one.
  expect((await device.request('GET', `/v2/items/${note}/revisions`)).data.revisions).toHaveLength(27)
})

it('keeps cookie sessions and revocations', async () => {
  const headers = { cookie: `access_token_${cookieSession}=secret` }
  expect((await server.request('GET', '/v1/sessions', { token: `2:${'ab'.repeat(16)}`, headers })).data).toHaveLength(2)
  expect((await deviceOf(owner, revoked).request('GET', '/v1/sessions')).data.error.tag).toBe('revoked-session')
})

it('keeps passwords, the spelling of names and second factors', async () => {
  expect((await server.trySignIn(owner)).data.key_params.identifier).toBe('Owner@Example.com')
  expect([(await server.trySignIn(member)).status, (await server.trySignIn(member, code())).status]).toEqual([401, 200])
  expect((await server.request('GET', `/auth/params?email=${keyHolder.email}`)).data.error.tag).toBe('u2f-required')
  expect(await server.query('SELECT credential_id, public_key, counter FROM security_keys')).toEqual([
    { credential_id: 'AQID', public_key: COSE_KEY.toString('base64url'), counter: 7 },
  ])
})

it('keeps vaults, messages, files and quotas', async () => {
  const [ownerDevice, memberDevice] = [deviceOf(owner, ownerSession), deviceOf(member, memberSession)]
  expect(await memberDevice.sync()).toMatchObject({
    retrieved_items: [{ uuid: orphanInVault, user_uuid: owner.uuid }],
    messages: [{ encrypted_message: 'hello' }],
  })
  expect((await ownerDevice.request('GET', '/v1/shared-vaults/invites/outbound')).data.invites).toHaveLength(1)
  const { data } = await memberDevice.request('POST', `/v1/shared-vaults/${vault}/valet-tokens`, {
    operation: 'read',
    remote_identifier: vaultFile,
  })
  expect(String(await new FileTicket(server.url, data.valetToken, '/v1/shared-vault/files').download())).toBe('shared')
  expect([String(await downloadFile(ownerDevice, ownFile)), await bytesUsed(ownerDevice)]).toEqual(['own', 9])
  const limit = await ownerDevice.request(
    'GET',
    `/v1/users/${owner.uuid}/subscription-settings/file_upload_bytes_limit`,
  )
  expect(limit.data.setting.value).toBe('5368709120')
})

it('reads the Rails schema: its datetimes, its linked revisions and its TOTP item', async () => {
  expect((await server.trySignIn(old)).status).toBe(401)
  const device = await server.signIn(old, code())
  const expected = { content_type: 'Note', updated_at: '2021-02-03T04:05:06.000007Z' }
  expect(await device.syncAll()).toMatchObject([expected, expected])
  for (const uuid of [original, duplicate])
    expect((await device.request('GET', `/v2/items/${uuid}/revisions`)).data.revisions).toHaveLength(1)
})

it('names the accounts that are here already, and leaves a dump for the first start alone', async () => {
  expect(await server.command(['import', rails.asDump(), '--dry-run'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Old@Example.com.*already/),
  })
  rails.asDump(join(server.dataDir, 'import', 'dbdump.sql'))
  await server.restart()
  expect(server.log()).toMatch(/dbdump.sql is not imported/)
})

it('counts what it brings against the quota, and the addresses as confirmed', async () => {
  await expectExactUsage(server)
  const { data } = await server.admin('GET', `/admin/api/users/${member.uuid}`)
  expect(data.addressConfirmed).toBe(true)
  const [{ brought }] = await server.query('SELECT brought FROM note_usage WHERE scope_uuid = ?', [owner.uuid])
  expect(Number(brought)).toBeGreaterThan(25 * 500)
})
