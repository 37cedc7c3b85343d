import {
  LOOPBACK,
  LonePart,
  anInstallation,
  createMigratedDatabase,
  eventually,
  expectOneSentence,
  freePort,
  queryDatabase,
  startPart,
} from '@notewarden/testing'

const OTHER = 'c0ffee00'.repeat(8)
let settings, notewarden

beforeAll(async () => {
  const installation = await anInstallation()
  notewarden = installation.notewarden
  const AUTH_SERVER_URL = `http://${LOOPBACK}:${await freePort()}`
  settings = { ...installation.env, ...(await createMigratedDatabase()), AUTH_SERVER_URL }
  await startPart('serve auth', settings)
})

it.each([
  ['serve api-gateway', 'AUTH_JWT_SECRET'],
  ['serve api-gateway', 'ADMIN_TOKEN'],
  ['serve files', 'VALET_TOKEN_SECRET'],
  ['work auth', 'ENCRYPTION_SERVER_KEY'],
])('"%s" refuses another %s, by name', async (command, name) => {
  const result = await notewarden(command, { ...settings, [name]: OTHER })
  expectOneSentence(result, new RegExp(name))
  expect(result.stdout + result.stderr).not.toContain(OTHER)
})

it('says what a part lacks', async () => {
  expectOneSentence(await notewarden('serve auth'), /needs REDIS_URL/)
  await expect(startPart('serve auth', settings)).rejects.toThrow(/^Port \d+ is in use.*set PORT\.$/)
  const REDIS_URL = settings.REDIS_URL.replace('//', '//nobody:wrong@')
  await expect(startPart('work auth', { ...settings, REDIS_URL })).rejects.toThrow('Redis refuses the user')
})

it('ends with the process that started it, also while it waits for Redis', async () => {
  const waiting = new LonePart('work files', { ...settings, REDIS_URL: `redis://${LOOPBACK}:${await freePort()}` })
  const running = await startPart('work files', settings)
  await eventually(() => expect(waiting.log).toContain('[files-worker] Waiting for Redis'))
  const loading = new LonePart('work files', settings)
  for (const part of [loading, waiting, running]) part.child.disconnect()
  expect(await Promise.all([loading, waiting, running].map(({ exitCode }) => exitCode))).toEqual([0, 0, 0])
})

it('takes a new secret after accept-secrets, and then refuses the old one', async () => {
  const rotated = { ...settings, VALET_TOKEN_SECRET: OTHER }
  await expect(startPart('work files', rotated)).rejects.toThrow('accept-secrets')
  expect(await notewarden('accept-secrets', rotated)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Accepted the new VALET_TOKEN_SECRET.'),
  })
  await startPart('work files', rotated)
  await expect(startPart('work files', settings)).rejects.toThrow('VALET_TOKEN_SECRET differs')
  expect(JSON.stringify(await queryDatabase(settings, 'SELECT * FROM secret_fingerprints'))).not.toContain(OTHER)
})
