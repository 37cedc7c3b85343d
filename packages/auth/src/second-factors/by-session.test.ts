import { aPkcePair, useServer } from '@notewarden/testing'

const server = useServer()

async function enrolled() {
  const device = await server.register()
  const setting = { name: 'MFA_SECRET', value: 'JBSWY3DPEHPK3PXP' }
  expect((await device.request('PUT', `/v1/users/${device.userUuid}/settings`, setting)).status).toBe(200)
  return device
}

/** Resolves to the second step of the sign-in. */
async function beginSignIn(device) {
  const { code_challenge, code_verifier } = aPkcePair()
  expect((await device.request('POST', '/v2/login-params', { code_challenge })).status).toBe(200)
  const body = { api: '20200115', email: device.email, password: device.password, code_verifier }
  return async () => (await server.request('POST', '/v2/login', { body })).status
}

it('lets a session stand for the second factor only while it is open', async () => {
  const device = await enrolled()
  const [early, late] = [await beginSignIn(device), await beginSignIn(device)]
  expect(await early()).toBe(200)
  await device.request('POST', '/v1/logout', {})
  expect(await late()).toBe(401)
})

it('gives a read-only session no way round the second factor', async () => {
  const device = await enrolled()
  const path = `/v1/users/${device.userUuid}/settings/recovery_codes`
  const readCodes = () => device.request('GET', path, undefined, { 'x-server-password': device.password })
  expect((await readCodes()).status).toBe(200)
  await server.query('UPDATE sessions SET read_only = 1 WHERE user_uuid = ?', [device.userUuid])
  expect(await (await beginSignIn(device))()).toBe(401)
  expect((await readCodes()).data.error.tag).toBe('read-only-access')
})
