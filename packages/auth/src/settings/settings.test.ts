import { useServer } from '@notewarden/testing'

const server = useServer()

function settingsOf(device, family = 'settings') {
  const path = `/v1/users/${device.userUuid}/${family}`
  return {
    list: async () =>
      Object.fromEntries((await device.request('GET', path)).data.settings.map(({ name, value }) => [name, value])),
    get: (name) => device.request('GET', `${path}/${name.toLowerCase()}`),
    put: (name, value) => device.request('PUT', path, { name, value, sensitive: false }),
    delete: (name) => device.request('DELETE', `${path}/${name}`),
  }
}

it('starts an account with the defaults', async () => {
  expect(await settingsOf(await server.register()).list()).toEqual({
    LOG_SESSION_USER_AGENT: 'enabled',
    MUTE_MARKETING_EMAILS: 'not_muted',
    MUTE_SIGN_IN_EMAILS: 'not_muted',
    FILE_UPLOAD_BYTES_LIMIT: '107374182400',
    FILE_UPLOAD_BYTES_USED: '0',
  })
})

it('creates, replaces and deletes a setting, and answers 400 while it is not set', async () => {
  const device = await server.register()
  const [settings, name] = [settingsOf(device), 'EMAIL_BACKUP_FREQUENCY']
  expect((await settings.get(name)).status).toBe(400)
  const { setting } = (await settings.put(name, 'daily')).data
  server.advanceClock(1)
  await settings.put(name, 'weekly')
  const replaced = (await settings.get(name)).data.setting
  expect(replaced).toEqual({ ...setting, value: 'weekly', sensitive: false, updatedAt: expect.any(Number) })
  expect(replaced.updatedAt).toBeGreaterThan(setting.updatedAt)
  expect((await settings.delete(name)).data).toEqual({ success: true, settingName: name, userUuid: device.userUuid })
  expect(await settings.delete(name)).toMatchObject({
    status: 400,
    data: { success: false, error: { message: `${name} is not set.` } },
  })
})

it.each(['🍋 \0 \' " \\ ? ; -- \r\n trailing  ', '', null])('returns the value %j as sent', async (value) => {
  const settings = settingsOf(await server.register())
  await settings.put('GOOGLE_DRIVE_BACKUP_FREQUENCY', value)
  expect((await settings.get('GOOGLE_DRIVE_BACKUP_FREQUENCY')).data.setting.value).toBe(value)
})

it('neither returns a sensitive value nor stores it in the clear', async () => {
  const settings = settingsOf(await server.register())
  expect((await settings.put('EXTENSION_KEY', 'hush-hush')).data).toEqual({ success: true })
  expect((await settings.get('EXTENSION_KEY')).data).toEqual({ success: true })
  expect(await settings.list()).not.toHaveProperty('EXTENSION_KEY')
  const rows = await server.query("SELECT value FROM settings WHERE name = 'EXTENSION_KEY'")
  expect(rows).toEqual([{ value: expect.not.stringContaining('hush-hush') }])
})

it.each(['RECOVERY_CODES', 'LISTED_AUTHOR_SECRETS', 'FILE_UPLOAD_BYTES_LIMIT', 'UNKNOWN', '__proto__'])(
  'refuses to write %s',
  async (name) => {
    const settings = settingsOf(await server.register())
    expect([(await settings.put(name, 'value')).status, (await settings.get(name)).status]).toEqual([400, 400])
  },
)

it('lets an app write its subscription settings, but not its quota', async () => {
  const settings = settingsOf(await server.register(), 'subscription-settings')
  await settings.put('MUTE_SIGN_IN_EMAILS', 'muted')
  expect((await settings.get('MUTE_SIGN_IN_EMAILS')).data.setting.value).toBe('muted')
  expect((await settings.put('FILE_UPLOAD_BYTES_LIMIT', '-1')).status).toBe(400)
  expect((await settings.get('MUTE_MARKETING_EMAILS')).status).toBe(400)
})

it("keeps an account out of another's settings", async () => {
  const [owner, stranger] = [await server.register(), await server.register()]
  const theirs = settingsOf({ userUuid: owner.userUuid, request: stranger.request.bind(stranger) })
  const name = 'MUTE_MARKETING_EMAILS'
  for (const { status, data } of [await theirs.get(name), await theirs.put(name, 'muted'), await theirs.delete(name)]) {
    expect([status, data]).toEqual([401, { error: { message: 'Operation not allowed.' } }])
  }
  expect((await settingsOf(owner).list())[name]).toBe('not_muted')
})

it('erases user agents, and records no more, once their logging is off', async () => {
  const device = await server.signIn(await server.register(), {}, { 'User-Agent': 'okhttp/4' })
  const agents = async () =>
    (await device.request('GET', '/sessions')).body.sessions.map(({ user_agent }) => user_agent)
  expect(await agents()).toContain('okhttp/4')
  await settingsOf(device).put('LOG_SESSION_USER_AGENT', 'disabled')
  await server.signIn(device, {}, { 'User-Agent': 'okhttp/5' })
  expect(await agents()).toEqual([null, null, null])
})

it('logs no user agent for a private name', async () => {
  expect(await settingsOf(await server.register({ email: 'f'.repeat(64) })).list()).toMatchObject({
    LOG_SESSION_USER_AGENT: 'disabled',
  })
})
