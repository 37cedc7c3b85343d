import { join } from 'node:path'
import {
  anAuthority,
  anInstallation,
  cleanUpLater,
  createDatabase,
  expectEverydayUse,
  expectOneSentence,
  freePort,
  hasPrograms,
  installRedis,
  scratchFolder,
  startServer,
  tellRedis,
} from '@notewarden/testing'

jest.setTimeout(120_000)

const withServers = hasPrograms('Redis', ['redis-6/redis-server', 'valkey/valkey-server']) ? it : it.skip

async function aRedis(program, options) {
  const { daemon, settings } = await installRedis(program, options)
  cleanUpLater(() => daemon.remove())
  await daemon.start()
  return settings
}

async function aUser(rules) {
  const settings = await aRedis()
  await tellRedis(settings, `ACL SETUSER notes on >madeup ${rules}`)
  return { REDIS_URL: settings.REDIS_URL.replace('//', '//notes:madeup@'), REDIS_EVENTS_CHANNEL: 'notes' }
}

async function expectToWork(settings) {
  const server = await startServer(settings)
  await expectEverydayUse(server)
  expect((await server.command(['doctor'])).stdout).toMatch(/ok +Redis/)
  // From another folder, only Redis can tell that the parts run.
  const restoring = await server.command(['restore', 'none.tar'], { DATA_DIR: scratchFolder() })
  expect(restoring.stderr).toMatch(/running/)
  await server.stop()
  return server
}

async function expectRefusal(settings, sentence) {
  const [{ notewarden }, all] = [await anInstallation(), { ...(await createDatabase()), ...settings }]
  expectOneSentence(await notewarden('serve auth', all), sentence)
  expect((await notewarden('doctor', all)).stdout).toMatch(new RegExp(`FAIL +Redis.*${sentence.source}`))
}

// The oldest build to be had is 6.2. Of what it added to 6.0, we would use GETDEL.
withServers('works on Redis 6 without GETDEL', async () => {
  await expectToWork(await aRedis('redis-6/redis-server', ['--rename-command', 'GETDEL', '']))
})

withServers('works on Valkey, through its socket file', async () => {
  const socket = join(scratchFolder(), 'socket')
  await aRedis('valkey/valkey-server', ['--unixsocket', socket])
  await expectToWork({ REDIS_URL: `unix://${socket}` })
})

it('works over TLS with an authority of its own and a client certificate', async () => {
  const [authority, port] = [anAuthority(), await freePort()]
  const [own, client] = [authority.issue('IP:127.0.0.1'), authority.issue()]
  const files = [
    '--tls-cert-file',
    own.certFile,
    '--tls-key-file',
    own.keyFile,
    '--tls-ca-cert-file',
    authority.certFile,
  ]
  await aRedis(undefined, ['--tls-port', String(port), ...files])
  const address = { REDIS_URL: `rediss://127.0.0.1:${port}` }
  await expectRefusal(address, /set REDIS_TLS_CA_FILE/)
  const trusting = { ...address, REDIS_TLS_CA_FILE: authority.certFile }
  await expectRefusal(trusting, /set REDIS_TLS_CERT_FILE/)
  await expectRefusal({ ...trusting, REDIS_URL: `rediss://localhost:${port}` }, /a name in Redis's certificate/)
  await expectToWork({ ...trusting, REDIS_TLS_CERT_FILE: client.certFile, REDIS_TLS_KEY_FILE: client.keyFile })
  const { stdout } = await (await anInstallation()).notewarden('doctor', { REDIS_URL: `redis://127.0.0.1:${port}` })
  expect(stdout).toMatch(/FAIL +Redis.*needs rediss:\/\//)
})

it('works for a user with no more than the documented commands', async () => {
  const commands = '+get +set +getdel +del +incrby +expire +pttl +publish +subscribe'
  const server = await expectToWork(await aUser(`~notes:* &notes &notes:sockets ${commands}`))
  expect(server.log()).not.toMatch(/ warn |stream/)
})

it('keeps live updates for a user with no channel, script or transaction', async () => {
  const server = await expectToWork(await aUser('~notes:* resetchannels +@read +@write -@dangerous'))
  expect(server.log()).toContain('Redis refuses the channels')
})

it.each([
  ['~other:* &* +@all', /allow its user the keys ~notes:\*/],
  ['~* &* +@all -incrby', /incrby.*allow its user/],
  ['~* resetchannels +@all -@stream', /&notes &notes:sockets/],
])('names what a user with "%s" lacks', async (rules, sentence) => {
  await expectRefusal(await aUser(rules), sentence)
})

it('names a replica, and a database that does not exist', async () => {
  const settings = await aRedis()
  await expectRefusal({ REDIS_URL: `${settings.REDIS_URL}/99` }, /number at the end of REDIS_URL/)
  await tellRedis(settings, `REPLICAOF 127.0.0.1 ${await freePort()}`)
  await expectRefusal(settings, /name the primary/)
})

it('keeps a lockout that Redis has evicted', async () => {
  const settings = { ...(await createDatabase()), ...(await aRedis()), MAX_LOGIN_ATTEMPTS: '2' }
  const server = await startServer(settings)
  const account = await server.register()
  for (let count = 0; count < 2; count++) await server.trySignIn({ ...account, password: 'wrong' })
  await tellRedis(settings, 'FLUSHALL')
  expect((await server.trySignIn(account)).status).toBe(429)
  await server.kill()
})
