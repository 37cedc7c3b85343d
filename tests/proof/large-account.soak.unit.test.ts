import { OfficialSource, eventually, expectExactUsage, useServer } from '@notewarden/testing'

const NOTES = 100_000

const server = useServer()

it('imports, syncs and deletes an account of 100,000 notes', async () => {
  const source = new OfficialSource()
  const account = source.account('large@example.com')
  const content = `004:${'a'.repeat(1500)}`
  for (let index = 0; index < NOTES; index++) source.note(account, { content })

  await server.stop()
  const report = await server.command(['import', source.asHomeServer(), '--encryption-key', source.serverKey])
  expect(report).toMatchObject({ code: 0 })
  await server.restart()
  await expectExactUsage(server)

  const items = await (await server.signIn(account)).syncAll({ limit: 300 })
  expect(new Set(items.map(({ uuid }) => uuid)).size).toBe(NOTES)

  await server.admin('DELETE', `/admin/api/users/${account.uuid}`)
  await eventually(async () => expect(await server.query('SELECT uuid FROM items LIMIT 1')).toEqual([]), 300)
}, 600_000)
