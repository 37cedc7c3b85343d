import { aNote, currentShape, eventually, recordedPart, uploadFile, useServer } from '@notewarden/testing'

const server = useServer()
const read = async (path) => (await server.admin('GET', `/admin/api${path}`)).data

it('keeps a record of each day', async () => {
  const device = await server.register()
  await device.save(aNote())
  await uploadFile(device, Buffer.alloc(100))
  server.advanceClock(3700)
  await eventually(async () =>
    expect(await server.query('SELECT day FROM daily_statistics WHERE file_bytes = 100')).toHaveLength(1),
  )
  server.advanceClock(86_400)
  await server.register()
  expect((await read('/statistics')).days.slice(-2)).toMatchObject([
    { accounts: 1, items: 1, fileBytes: 100 },
    { accounts: 2, activeAccounts: 1 },
  ])
})

it('pages and searches among 10,000 accounts', async () => {
  const rows = Array.from({ length: 10_000 }, (_, at) => `many${String(at).padStart(5, '0')}`)
  const values = rows.map((name) => `('${name}', '${name}', '${name}', '', '{}', 1, 1)`)
  await server.query(
    `INSERT INTO users (uuid, email, normal_name, password_hash, key_params, created_at, updated_at) VALUES ${values}`,
  )
  expect(await read('/users?search=MANY&offset=9999')).toMatchObject({ total: 10_000, users: [{ email: 'many09999' }] })
  const listed = JSON.parse((await server.command(['users', 'list', 'many', '--json'])).stdout)
  expect(listed.map(({ email }) => email)).toEqual(rows)
  expect((await server.admin('GET', '/admin/api/users?limit=501')).status).toBe(400)
  await server.query("DELETE FROM users WHERE email LIKE 'many%'")
})

it('acts on the holder of a uuid, not on someone who took it as a name', async () => {
  const { userUuid } = await server.register()
  await server.register({ email: userUuid })
  expect((await read(`/users/${userUuid}`)).uuid).toBe(userUuid)
})

it('shows a failed event, and tries it again on request', async () => {
  await server.query(`INSERT INTO outbox (id, service, name, payload, created_at, due_at, failures, last_error)
    VALUES ('stuck', 'auth', 'account-deleted', '{"userUuid":"gone"}', 1, 7000000000000000, 3, 'Disk error')`)
  expect(await read('/failed-events')).toMatchObject({ total: 1, events: [{ failures: 3, error: 'Disk error' }] })
  expect((await server.admin('POST', '/admin/api/failed-events/stuck/retry')).status).toBe(204)
  await eventually(async () => expect((await read('/failed-events')).total).toBe(0))
  expect((await server.admin('POST', '/admin/api/failed-events/stuck/retry')).status).toBe(404)
})

it('takes a snapshot in the background', async () => {
  expect((await server.admin('POST', '/admin/api/backups')).data).toMatchObject({ running: true, backups: [] })
  await eventually(async () => expect(await read('/backups')).toMatchObject({ running: false }), 40)
  expect(await read('/backups')).toMatchObject({ backups: [{ kind: 'snapshot' }] })
})

it('reports the health of each part, and a worker that hangs', async () => {
  const unhealthy = async (path) => (await read(path)).parts.filter(({ healthy }) => !healthy).map(({ name }) => name)
  expect(await unhealthy('/health')).toEqual([])
  await eventually(async () => expect(await unhealthy('/workers')).toEqual([]))
  if (currentShape().name !== 'services') return

  const { pid } = recordedPart(server.dataDir, 'files-worker')
  process.kill(pid, 'SIGSTOP')
  server.advanceClock(120)
  await eventually(async () => expect(await unhealthy('/workers')).toEqual(['files-worker'])).finally(() =>
    process.kill(pid, 'SIGCONT'),
  )
})
