import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import { aPkcePair, eventually, hasPrograms, useServer } from '@notewarden/testing'

const server = useServer({ MAX_LOGIN_ATTEMPTS: '2', LOG_LEVEL: 'silly' })
const withFail2ban = hasPrograms('fail2ban', ['fail2ban-regex']) ? it : it.skip
const from = (address) => ({ 'X-Forwarded-For': address })

function bannedAddresses() {
  const files = [join(server.dataDir, 'server.log'), join(PROJECT_FOLDER, 'recipes/fail2ban/filter.conf')]
  return execFileSync('fail2ban-regex', ['--usedns=no', '--out=ip', ...files], { encoding: 'utf8' })
    .trim()
    .split('\n')
}

withFail2ban('gives fail2ban each failure with its address, and nothing that a visitor made up', async () => {
  const device = await server.register()
  const forged = `\n${new Date().toISOString()} warn [server] Authentication failed: address=192.0.2.99 secret=password\n`
  await server.trySignIn({ email: forged, password: forged }, {}, { 'User-Agent': forged.trim(), ...from('192.0.2.8') })
  await server.request('GET', `/${encodeURIComponent(forged)}`, { headers: from(forged.trim()) })
  await server.signIn(device, {}, from('192.0.2.9'))

  const wrong = { email: device.email, password: 'wrong' }
  for (let attempt = 0; attempt < 3; attempt++) await server.trySignIn(wrong, {}, from('::ffff:192.0.2.1'))
  await server.request('GET', '/admin/api/users', { token: 'wrong', headers: from('2001:db8::2') })
  const recovery = { api_version: '20200115', username: device.email, recovery_codes: 'wrong', ...aPkcePair() }
  await server.request('POST', '/v1/recovery/login-params', { body: recovery, headers: from('192.0.2.3') })
  await device.request('PUT', `/v1/users/${device.userUuid}/settings`, { name: 'MFA_SECRET', value: 'A'.repeat(32) })
  await server.request('POST', '/v2/login-params', {
    body: { api: '20200115', email: device.email, mfa_code: 'wrong', ...aPkcePair() },
    headers: from('192.0.2.4'),
  })

  const ours = ['192.0.2.1', '192.0.2.1', '192.0.2.1', '192.0.2.3', '192.0.2.4', '2001:db8::2']
  await eventually(() =>
    expect(
      bannedAddresses()
        .filter((address) => address !== '192.0.2.8')
        .sort(),
    ).toEqual(ours),
  )
  expect(server.log()).toMatch(/Authentication locked-out: address=192\.0\.2\.1 secret=password\n/)
})
