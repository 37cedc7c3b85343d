import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { downloadFile, expectExactUsage, useServer } from '@notewarden/testing'
import { TOTP } from 'otpauth'

// Each backup holds the same made-up account, and secrets that were generated for it alone.
const FOLDER = join(__dirname, 'releases')
const ACCOUNT = { email: 'kept@example.com', password: 'kept-password' }
const [NOTE, FILE] = ['11111111-1111-4111-8111-111111111111', '22222222-2222-4222-8222-222222222222']

const server = useServer()

it.each(readdirSync(FOLDER))('opens the whole of what release %s stored', async (name) => {
  await server.stop()
  expect(await server.command(['restore', join(FOLDER, name)])).toMatchObject({ code: 0 })
  await server.restart()

  expect((await server.trySignIn(ACCOUNT)).status).toBe(401)
  const device = await server.signIn(ACCOUNT, {
    mfa_code: new TOTP({ secret: 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP' }).generate(),
  })
  expect((await device.syncAll()).map(({ content }) => content)).toEqual(['second', 'shared'])
  expect((await device.request('GET', `/v2/items/${NOTE}/revisions`)).data.revisions).toHaveLength(2)
  expect(String(await downloadFile(device, FILE))).toBe('attached')

  await expectExactUsage(server)
  const { data } = await server.admin('GET', `/admin/api/users/${ACCOUNT.email}`)
  expect(data).toMatchObject({ addressConfirmed: true, items: 2 })
  // What the migration measured is what it found there, and is more than the items alone.
  expect(Number((await server.query('SELECT SUM(brought) AS bytes FROM note_usage'))[0].bytes)).toBe(data.notesBytes)
  expect(data.notesBytes).toBeGreaterThan(data.itemBytes + 1000)
})
