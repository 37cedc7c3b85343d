import { useServer } from '@notewarden/testing'

const server = useServer()

const grantPath = ({ email }) => `/admin/api/users/${encodeURIComponent(email)}/subscription`
const grant = (device, body) => server.admin('PUT', grantPath(device), body)

async function planOf(device) {
  const { body, data } = await device.request('GET', `/v1/users/${device.userUuid}/subscription`)
  const limit = await device.request(
    'GET',
    `/v1/users/${device.userUuid}/subscription-settings/file_upload_bytes_limit`,
  )
  return {
    roles: body.meta.auth.roles.map(({ name }) => name),
    subscription: data.subscription,
    limit: limit.data.setting?.value,
  }
}

it('gives a new account the Pro plan, with an end that the apps can read', async () => {
  const device = await server.register()
  const { roles, subscription } = await planOf(device)
  expect(roles).toEqual(['CORE_USER', 'PRO_USER'])
  expect(subscription).toMatchObject({
    planName: 'PRO_PLAN',
    cancelled: 0,
    subscriptionType: 'regular',
    userUuid: device.userUuid,
  })
  expect(subscription.endsAt).toBe(Date.UTC(2200, 0) * 1000)
})

it('replaces a plan from the next request on', async () => {
  const device = await server.register({ email: 'plus+tag@example.com' })
  await grant({ email: 'PLUS+tag@example.com' }, { plan: 'PLUS_PLAN' })
  expect(await planOf(device)).toMatchObject({ roles: ['CORE_USER', 'PLUS_USER'], limit: '104857600' })
  await grant(device, { plan: 'PRO_PLAN', uploadBytesLimit: -1 })
  expect(await planOf(device)).toMatchObject({ roles: ['CORE_USER', 'PRO_USER'], limit: '-1' })
})

it('drops the role when a plan ends, and still shows the plan', async () => {
  const device = await server.register()
  const end = Date.now() + 3_600_000
  await grant(device, { plan: 'PRO_PLAN', endsAt: new Date(end).toISOString() })
  expect((await planOf(device)).roles).toEqual(['CORE_USER', 'PRO_USER'])
  server.advanceClock(3601)
  expect(await planOf(device)).toMatchObject({ roles: ['CORE_USER'], subscription: { endsAt: end * 1000 } })
})

it.each(['1970-01-02', '9999-12-31T00:00:00Z'])('keeps the end %s to 16 digits', async (endsAt) => {
  const { data } = await grant(await server.register(), { plan: 'PRO_PLAN', endsAt })
  expect(String(data.subscription.endsAt)).toMatch(/^\d{16}$/)
})

it('refuses a bad grant, an unknown account, and anyone but the admin', async () => {
  const device = await server.register()
  const plan = 'PLUS_PLAN'
  for (const body of [{}, { plan: 'GOLD' }, { plan, endsAt: 'soon' }, { plan, uploadBytesLimit: -2 }]) {
    expect((await grant(device, body)).status).toBe(400)
  }
  expect((await grant({ email: 'nobody' }, { plan })).status).toBe(404)
  for (const token of [undefined, device.token, `${server.adminToken}x`]) {
    expect((await server.request('PUT', grantPath(device), { body: { plan }, token })).status).toBe(401)
  }
  expect((await planOf(device)).subscription.planName).toBe('PRO_PLAN')
})

it('applies DEFAULT_PLAN to accounts without a plan of their own', async () => {
  const [plain, granted] = [await server.register(), await server.register()]
  await grant(granted, { plan: 'PLUS_PLAN' })
  await server.restart({ DEFAULT_PLAN: 'none' })
  expect(await planOf(plain)).toEqual({ roles: ['CORE_USER'], subscription: null, limit: undefined })
  expect((await planOf(granted)).roles).toEqual(['CORE_USER', 'PLUS_USER'])
})
