import {
  TestSocket,
  aNote,
  aRegistration,
  askForValetToken,
  eventually,
  fileTicket,
  socketTicket,
  totpCode,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const server = useServer()
const users = (args, input) => server.command(['users', ...args], {}, input)
const json = async (...args) => JSON.parse((await users([...args, '--json'])).stdout)
const sync = (device) => device.request('POST', '/v1/items', { api: '20200115', items: [] })
const register = (email) => server.request('POST', '/v1/users', { body: aRegistration({ email }) })

it('lists and shows storage and devices, and keeps names from driving the terminal', async () => {
  const device = await server.register({ email: 'listed/a?b%@example.com' })
  await server.signIn(device, {}, { 'User-Agent': 'odd\x9b2J' })
  await server.register({ email: 'listed\u202e@example.com' })
  await device.save(aNote())
  await uploadFile(device, Buffer.alloc(2048))

  expect(await json('list', 'B%')).toMatchObject([{ email: device.email, items: 1, fileBytes: 2048, devices: 2 }])
  const table = (await users(['list', 'listed'])).stdout
  expect(table).toContain('listed\\u202e@example.com')
  expect(table).toContain('2 KiB of 100 GiB')
  const { stdout } = await users(['show', device.email.toUpperCase(), '--json'])
  expect(stdout).not.toContain('\x9b')
  expect(JSON.parse(stdout).sessions).toHaveLength(2)
  expect(await users(['show', 'nobody'])).toMatchObject({ code: 1, stderr: expect.stringContaining('no account') })
})

it('stops a disabled account everywhere without erasing its apps, until it is enabled', async () => {
  const device = await server.register()
  const file = await fileTicket(device, 'read', await uploadFile(device, Buffer.from('kept')))
  const socket = await TestSocket.of(device)
  const ticket = await socketTicket(device)
  await users(['disable', device.email])

  const refusal = {
    status: 401,
    data: { error: { tag: 'invalid-auth', message: expect.stringContaining('disabled') } },
  }
  expect(await sync(device)).toMatchObject(refusal)
  expect(await server.trySignIn(device)).toMatchObject(refusal)
  const guess = async (email) => (await server.trySignIn({ email, password: 'wrong' })).data
  expect(await guess(device.email)).toEqual(await guess('unknown@example.com'))
  await socket.closed
  await expect(TestSocket.dial(`${server.url}/v1/sockets?authToken=${ticket}`)).rejects.toThrow('401')
  await expect(file.download()).rejects.toThrow('400')

  await users(['enable', device.email])
  expect((await sync(device)).status).toBe(200)
  expect(String(await file.download())).toBe('kept')
})

it('signs out and deletes only after a yes', async () => {
  const device = await server.register()
  expect(await users(['delete', device.email])).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') })
  expect((await users(['sign-out', device.email], 'n\n')).code).toBe(1)
  await device.save(aNote())

  expect((await users(['sign-out', device.email], 'y\n')).code).toBe(0)
  expect(await sync(device)).toMatchObject({ status: 401, data: { error: { tag: 'invalid-auth' } } })
  expect(await json('delete', device.email, '--yes')).toMatchObject({ deleted: true })
  expect((await server.trySignIn(device)).status).toBe(401)
  await eventually(async () =>
    expect(await server.query('SELECT uuid FROM items WHERE user_uuid = ?', [device.userUuid])).toEqual([]),
  )
})

it('removes a second factor', async () => {
  const device = await server.register()
  const value = 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP'
  await device.request('PUT', `/v1/users/${device.userUuid}/settings`, {
    name: 'MFA_SECRET',
    value,
    totpToken: totpCode(value),
  })
  expect((await server.admin('GET', `/admin/api/users/${device.userUuid}`)).data.twoFactor).toBe(true)
  expect(await json('reset-2fa', device.email, '--yes')).toMatchObject({ twoFactor: false })
  expect((await server.trySignIn(device)).status).toBe(200)
})

it('sets a quota that uploads obey', async () => {
  const device = await server.register()
  expect(await json('quota', device.email, '1KB')).toMatchObject({ quotaBytes: 1024 })
  expect((await askForValetToken(device, 'write', 'too-large', 2000)).status).toBe(400)
  expect(await users(['quota', device.email, 'lots'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('2GB'),
  })
  expect(await json('quota', device.email, 'default')).toMatchObject({ quotaBytes: 100 * 2 ** 30 })
  await uploadFile(device, Buffer.alloc(2000))
})

it('closes and opens sign-up without a restart, unless a setting decides', async () => {
  const outcome = async (name) => (await register(name)).data.error?.message ?? 'registered'
  expect(await json('sign-up', 'closed')).toEqual({ registration: 'closed', fixedBy: null })
  expect(await outcome('first@example.com')).toContain('does not accept')
  await users(['sign-up', 'invite'])
  await users(['invite', 'first@example.com'])
  expect([await outcome('second@example.com'), await outcome('first@example.com')]).toEqual([
    expect.stringContaining('invitation'),
    'registered',
  ])

  await server.restart({ REGISTRATION: 'open' })
  expect(await outcome('second@example.com')).toBe('registered')
  expect(await users(['sign-up', 'closed'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('REGISTRATION=open'),
  })
  await server.restart({ REGISTRATION: '' })
  expect((await users(['sign-up'])).stdout).toContain('by invitation')
  expect((await server.command(['doctor'])).stdout).toMatch(/ok +Sign-up/)
})

it('lets an invited name register once, for a limited time', async () => {
  await server.restart({ REGISTRATION: 'invite', DISABLE_USER_REGISTRATION: 'true' })
  await users(['invite', 'Guest@Example.com'])
  await users(['invite', 'late@example.com', '--days', '1'])
  server.advanceClock(2 * 86_400)
  expect(await json('invitations')).toMatchObject([{ email: 'guest@example.com' }])

  for (const name of ['stranger@example.com', 'late@example.com']) {
    expect((await register(name)).data.error.message).toContain('invitation')
  }
  const answers = await Promise.all([register('guest@example.com'), register('guest@example.com')])
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400])
  await server.admin('DELETE', '/admin/api/users/guest@example.com')
  expect((await register('guest@example.com')).status).toBe(400)
})
