import { randomUUID } from 'node:crypto'
import { API, askForValetToken, bytesUsed, downloadFile, fileTicket, uploadFile, useServer } from '@notewarden/testing'

const server = useServer({ DEFAULT_PLAN: 'none' })
const INVITES = '/v1/subscription-invites'
const PRO = ['CORE_USER', 'PRO_USER']

const grant = ({ email }, body = {}) =>
  server.admin('PUT', `/admin/api/users/${email}/subscription`, { plan: 'PRO_PLAN', ...body })
const invite = (device, identifier) => device.request('POST', INVITES, { identifier })
const invited = async (device, name) => (await invite(device, name)).data.sharedSubscriptionInvitationUuid
const accept = (device, uuid) => device.request('POST', `${INVITES}/${uuid}/accept`)
const cancel = (device, uuid) => device.request('DELETE', `${INVITES}/${uuid}`)
const sent = async (device) => (await device.request('GET', INVITES)).data.invitations
const fits = async (device, size) => (await askForValetToken(device, 'write', randomUUID(), size)).status === 200

async function planOf(device) {
  const { body, data } = await device.request('GET', `/v1/users/${device.userUuid}/subscription`)
  return { roles: body.meta.auth.roles.map(({ name }) => name), ...data.subscription }
}

async function aSponsor(plan) {
  const sponsor = await server.register()
  await grant(sponsor, plan)
  return sponsor
}

async function aSharedPlan(plan) {
  const [sponsor, invitee] = [await aSponsor(plan), await server.register()]
  const uuid = await invited(sponsor, invitee.email)
  expect((await accept(invitee, uuid)).status).toBe(200)
  return { sponsor, invitee, uuid }
}

it('lets only the invitee accept, once, even if it registers after the invitation', async () => {
  const sponsor = await aSponsor()
  const uuid = await invited(sponsor, ' Late@Example.com')
  const [invitee, stranger] = [await server.register({ email: 'late@example.com' }), await server.register()]
  expect((await invitee.request('GET', `${INVITES}/received`)).data.invitations).toMatchObject([
    { uuid, inviterIdentifier: sponsor.email, status: 'sent' },
  ])
  expect((await stranger.request('GET', `${INVITES}/received`)).data.invitations).toEqual([])
  for (const answer of [await accept(stranger, uuid), await accept(sponsor, uuid), await cancel(stranger, uuid)]) {
    expect(answer).toMatchObject({ status: 400, data: { success: false } })
  }
  const answers = await Promise.all([accept(invitee, uuid), accept(invitee, uuid)])
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400])
  expect(await planOf(invitee)).toMatchObject({ roles: PRO, subscriptionType: 'shared' })
})

it('allows five open invitations, however they overlap, and frees a cancelled one', async () => {
  const sponsor = await aSponsor()
  await Promise.all([...'abcdefgh'].map((letter) => invite(sponsor, `${letter}@example.com`)))
  const [first, ...others] = await sent(sponsor)
  expect(others).toHaveLength(4)
  await cancel(sponsor, first.uuid)
  expect((await invite(sponsor, others[0].inviteeIdentifier)).status).toBe(400)
  expect((await invite(sponsor, sponsor.email)).status).toBe(400)
  expect((await invite(sponsor, first.inviteeIdentifier)).status).toBe(200)
  expect((await sent(sponsor)).filter(({ status }) => status === 'canceled')).toHaveLength(1)
})

it('shares only a running Pro plan of the inviter itself', async () => {
  const { invitee } = await aSharedPlan()
  const others = [
    await server.register(),
    await aSponsor({ plan: 'PLUS_PLAN' }),
    await aSponsor({ endsAt: '2020-01-01' }),
  ]
  for (const device of [invitee, ...others]) expect((await invite(device, 'x@example.com')).status).toBe(400)
})

it("follows the sponsor's end and renewal, and never blocks reading or deleting", async () => {
  const { sponsor, invitee } = await aSharedPlan()
  const file = await uploadFile(invitee, Buffer.from('kept'))
  await grant(sponsor, { endsAt: '2020-01-01' })
  expect((await planOf(invitee)).roles).toEqual(['CORE_USER'])
  expect(await fits(invitee, 1)).toBe(false)
  expect(String(await downloadFile(invitee, file))).toBe('kept')
  expect((await (await fileTicket(invitee, 'delete', file)).request('DELETE', '')).status).toBe(200)
  await grant(sponsor, { endsAt: '2100-01-01' })
  expect(await planOf(invitee)).toMatchObject({ roles: PRO, endsAt: Date.UTC(2100, 0) * 1000 })
})

it('pools storage, and leaves the invitee its files when the invitation is cancelled', async () => {
  const { sponsor, invitee, uuid } = await aSharedPlan({ uploadBytesLimit: 1000 })
  await uploadFile(sponsor, Buffer.alloc(300))
  const file = await uploadFile(invitee, Buffer.alloc(400))
  expect([await bytesUsed(sponsor), await bytesUsed(invitee)]).toEqual([700, 700])
  expect([await fits(sponsor, 400), await fits(invitee, 400), await fits(invitee, 200)]).toEqual([false, false, true])
  await cancel(sponsor, uuid)
  expect(await planOf(invitee)).toEqual({ roles: ['CORE_USER'] })
  expect(await bytesUsed(sponsor)).toBe(300)
  expect(await downloadFile(invitee, file)).toHaveLength(400)
})

it('never gives an invitee less room than its own plan', async () => {
  const { sponsor, invitee } = await aSharedPlan({ uploadBytesLimit: 1000 })
  await uploadFile(sponsor, Buffer.alloc(950))
  await grant(invitee, { plan: 'PLUS_PLAN', uploadBytesLimit: 500 })
  await uploadFile(invitee, Buffer.alloc(400))
  expect([await bytesUsed(invitee), await fits(invitee, 200)]).toEqual([400, false])
  await grant(invitee, { plan: 'PLUS_PLAN', uploadBytesLimit: 5000 })
  expect([await fits(invitee, 4000), await bytesUsed(sponsor)]).toEqual([true, 950])
})

it('keeps an invitation with an account that changes its name', async () => {
  const [sponsor, invitee] = [await aSponsor(), await server.register()]
  const uuid = await invited(sponsor, invitee.email)
  const { password } = invitee
  const change = { api: API, current_password: password, new_password: password, pw_nonce: 'n', version: '004' }
  const path = `/v1/users/${invitee.userUuid}/attributes/credentials`
  invitee.token = (
    await invitee.request('PUT', path, { ...change, new_email: 'new@example.com' })
  ).data.session.access_token
  expect((await accept(await server.register({ email: invitee.email }), uuid)).status).toBe(400)
  expect((await accept(invitee, uuid)).status).toBe(200)
})

it.each(['sponsor', 'invitee'])('leaves no row about a deleted %s', async (who) => {
  const pair = await aSharedPlan()
  const gone = pair[who]
  await invite(await aSponsor(), gone.email)
  await gone.request('DELETE', `/v1/users/${gone.userUuid}`, {}, { 'x-server-password': gone.password })
  const rows = [await server.query('SELECT * FROM plan_invitations'), await server.query('SELECT * FROM subscriptions')]
  expect(JSON.stringify(rows)).not.toMatch(new RegExp(`${gone.userUuid}|${gone.email}`))
  if (who === 'sponsor') expect(await planOf(pair.invitee)).toEqual({ roles: ['CORE_USER'] })
})

it("lists the features of the account's roles", async () => {
  const rolesIn = async (device) =>
    (await device.request('GET', `/v1/users/${device.userUuid}/features`)).data.features.map((each) => each.role_name)
  expect(await rolesIn(await server.register())).toEqual(['CORE_USER'])
  expect(await rolesIn(await aSponsor())).toEqual(['CORE_USER', 'PRO_USER', 'PRO_USER'])
})

it("answers the vendor's routes with an error that unlocks nothing", async () => {
  const device = await aSponsor()
  for (const [method, path, message] of [
    ['GET', '/v1/offline/features', /offline/],
    ['GET', '/v2/subscriptions', /billing/],
    ['POST', '/v1/subscription-tokens', /billing/],
    ['POST', `/v1/users/${device.userUuid}/integrations/listed`, /Listed/],
  ]) {
    const { status, data } = await device.request(method, path)
    expect([status, data]).toEqual([400, { error: { message: expect.stringMatching(message) } }])
  }
})

it('shares the default plan for as long as it is the default', async () => {
  await server.restart({ DEFAULT_PLAN: 'PRO_PLAN' })
  const [sponsor, invitee] = [await server.register(), await aSponsor({ plan: 'PLUS_PLAN' })]
  await accept(invitee, await invited(sponsor, invitee.email))
  expect((await planOf(invitee)).roles).toEqual(PRO)
  await server.restart({ DEFAULT_PLAN: 'none' })
  expect((await planOf(invitee)).roles).toEqual(['CORE_USER', 'PLUS_USER'])
})
