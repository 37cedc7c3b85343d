import { aRegistration, anInstallation, expectOneSentence, send } from '@notewarden/testing'

it('grants a plan on the running server, and says in one sentence why it cannot', async () => {
  const { notewarden, url } = await anInstallation()
  expectOneSentence(await notewarden('create-subscription a+b@example.com'), /not running/)

  await notewarden('start', { DEFAULT_PLAN: 'none', PASSWORD_HASH_COST: '4' })
  expectOneSentence(await notewarden('create-subscription a+b@example.com'), /no account/)
  const { user, session } = (
    await send(url, 'POST', '/v1/users', { body: aRegistration({ email: 'a+b@example.com' }) })
  ).data
  const read = async (path) =>
    (await send(url, 'GET', `/v1/users/${user.uuid}/${path}`, { token: session.access_token })).data

  // The port comes from the running server, not from the settings of this call.
  expect(await notewarden('create-subscription A+b@example.com', { EXPOSED_PORT: '' })).toMatchObject({
    code: 0,
    stdout: 'a+b@example.com now has PRO_PLAN, without an end.\n',
  })
  expect((await read('subscription')).subscription.planName).toBe('PRO_PLAN')

  await notewarden('create-subscription a+b@example.com --plan PLUS_PLAN --ends-at 2100-01-01 --quota 2')
  expect((await read('subscription')).subscription).toMatchObject({
    planName: 'PLUS_PLAN',
    endsAt: Date.UTC(2100, 0) * 1000,
  })
  expect((await read('subscription-settings/file_upload_bytes_limit')).setting.value).toBe('2097152')

  expectOneSentence(await notewarden('create-subscription a+b@example.com --ends-at soon'), /ISO/)
  expectOneSentence(await notewarden('create-subscription x', { ADMIN_TOKEN: 'x'.repeat(40) }), /ADMIN_TOKEN/)
})
