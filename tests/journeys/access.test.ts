import { isDeepStrictEqual } from 'node:util'
import { ACCESS_TABLE, ApiDescription, buildScene, perform, snapshotOf, useServer } from '@notewarden/testing'

// Everyone here shares one address, so the intruders' failures would lock the rightful caller out.
const server = useServer({ REVISIONS_FREQUENCY: '0', MAX_LOGIN_ATTEMPTS: '1000', BLOGS: 'true' })

let api
let untouched

beforeAll(async () => {
  api = await ApiDescription.of(server)
})

/** A snapshot reads every row, so the accounts of earlier scenes would make each test slower than the last. */
async function replaceScene() {
  for (const { uuid } of await server.query('SELECT uuid FROM users')) {
    await server.admin('DELETE', `/admin/api/users/${uuid}`)
  }
  return buildScene(server)
}

/** A scene serves the next test too, unless this one has changed it. */
async function takeScene(arrange) {
  const scene = untouched?.scene ?? (await replaceScene())
  await arrange?.(scene)
  const before = untouched && !arrange ? untouched.before : await snapshotOf(scene)
  untouched = undefined
  return { scene, before }
}

function requiredTag(access, intruder) {
  if (access === 'admin') return 'invalid-auth'
  if (access !== 'read' && access !== 'write') return undefined
  if (intruder === 'a read-only session') return access === 'write' ? 'read-only-access' : undefined
  return { nobody: 'invalid-auth', 'a revoked session': 'revoked-session' }[intruder]
}

function hiddenFrom(intruder, { secrets, identifiers }) {
  if (intruder === 'a read-only session') return []
  return intruder === 'a removed member' ? secrets : [...secrets, ...identifiers]
}

async function faultsOfIntrusion(scene, operation, attempt, intruder) {
  const { answer, sent } = await perform(scene, operation, attempt, scene.intruders[intruder])
  const { status, headers, body, data } = answer
  const text = JSON.stringify(headers) + (Buffer.isBuffer(body) ? body.toString() : JSON.stringify(body))
  const tag = requiredTag(operation['x-access'], intruder)
  // A session that an earlier row has ended would be refused everywhere, and prove nothing.
  const isSignedOut = !tag && /^(read|write)$/.test(operation['x-access']) && data?.error?.tag === 'invalid-auth'
  const mayPass = attempt.open || (intruder === 'a read-only session' && operation['x-access'] !== 'public')
  const leaked = hiddenFrom(intruder, scene).filter((secret) => text.includes(secret) && !sent.includes(secret))
  return [
    ...api.faultsOfAnswer(operation, answer),
    ...leaked.map((secret) => `was shown ${secret}`),
    ...(tag && (status !== 401 || data.error?.tag !== tag) ? [`was not refused with ${tag}`] : []),
    ...(isSignedOut ? ['has lost its session'] : []),
    ...(status >= 500 || (status < 400 && !mayPass) ? ['was not refused'] : []),
  ].map((fault) => `${operation.name}, ${intruder}: ${fault} (${status} ${JSON.stringify(data)?.slice(0, 300)})`)
}

async function expectIntrudersToFail(scene, operation, attempt) {
  for (const intruder of Object.keys(scene.intruders)) {
    expect(await faultsOfIntrusion(scene, operation, attempt, intruder)).toEqual([])
  }
}

it("has a row for every declared route but the admin's", () => {
  const missing = api.operations.filter((route) => route['x-access'] !== 'admin' && !(route.name in ACCESS_TABLE))
  expect(missing.map(({ name }) => name)).toEqual([])
})

it('keeps everyone but the admin out of every admin route', async () => {
  const { scene, before } = await takeScene()
  const operations = api.operations.filter((route) => route['x-access'] === 'admin')
  expect(operations).not.toEqual([])
  for (const operation of operations) {
    await expectIntrudersToFail(scene, operation, {})
    expect((await perform(scene, operation, {}, scene.victim)).answer.status).toBe(401)
  }
  expect(await snapshotOf(scene)).toEqual(before)
})

const attempts = Object.entries(ACCESS_TABLE).flatMap(([name, row]) =>
  [row].flat().map((attempt, index) => [name, index + 1, attempt]),
)

it.each(attempts)('%s (%i) serves its rightful caller and gives nothing to others', async (name, _, attempt) => {
  const operation = api.operation(name)
  const { scene, before } = await takeScene(attempt.arrange)

  await expectIntrudersToFail(scene, operation, attempt)
  expect(await snapshotOf(scene)).toEqual(before)

  // Shows that the others were refused for who they are, and not for a malformed request.
  const { request, answer } = await perform(scene, operation, attempt, attempt.rightful?.(scene) ?? scene.victim)
  const status = attempt.status ?? Number(Object.keys(operation.responses).find((key) => key.startsWith('2')))
  expect({ status: answer.status, data: answer.data }).toEqual({ status, data: answer.data })
  expect(api.faultsOfAnswer(operation, answer)).toEqual([])
  if (request.body) expect(api.faultsOfBody(operation, request.body)).toEqual([])

  if (!attempt.arrange && isDeepStrictEqual(await snapshotOf(scene), before)) untouched = { scene, before }
})
