import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  NOTEWARDEN_COMMAND,
  OfficialSource,
  anInstallation,
  eventually,
  filesIn,
  queryDatabase,
  scratchFolder,
  startServer,
} from '@notewarden/testing'

const names = async (DATA_DIR) =>
  (await queryDatabase({ DATA_DIR }, 'SELECT email FROM users ORDER BY email')).map(({ email }) => email)

it('finds a missing or wrong key, and a clash of letter case, before it writes', async () => {
  const [{ notewarden, data }, source] = [await anInstallation(), new OfficialSource()]
  source.sealedSetting(source.account('twin@example.com'), 'MFA_SECRET', 'SECRET')
  const twin = source.account('Twin@example.com')
  const path = join(source.asHomeServer(), 'database/home_server.sqlite')
  const [before, skipping] = [readFileSync(path), `import ${path} --skip-account ${twin.uuid}`]

  expect((await notewarden(`${skipping} --encryption-key ${source.serverKey} --dry-run`)).stdout).toMatch(
    /TOTP secrets +1 +1/,
  )
  expect(existsSync(data)).toBe(false)
  for (const [command, reason] of [
    [`import ${path}`, /"Twin@example.com".*"twin@example.com".*letter case/],
    [skipping, /twin@example.com.*MFA_SECRET.*--encryption-key/],
    [`${skipping} --encryption-key ${'0'.repeat(64)}`, /key is wrong/],
  ]) {
    expect(await notewarden(command)).toMatchObject({ code: 1, stderr: expect.stringMatching(reason) })
  }
  expect(existsSync(join(data, 'notewarden.sqlite'))).toBe(false)

  await notewarden(skipping, { ENCRYPTION_SERVER_KEY: source.serverKey })
  expect(await names(data)).toEqual(['twin@example.com'])
  expect([before.equals(readFileSync(path)), filesIn(source.folder)]).toEqual([true, ['database/home_server.sqlite']])
})

it('leaves no account when it is killed, and succeeds the next time', async () => {
  const [{ notewarden, data, env }, source] = [await anInstallation(), new OfficialSource()]
  const account = source.account('many@example.com')
  for (let count = 0; count < 40_000; count++) source.note(account)
  source.upload(account.uuid, 'bytes')
  const child = spawn(process.execPath, [NOTEWARDEN_COMMAND, 'import', source.asHomeServer()], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  // The files are copied just before the transaction begins.
  child.stderr.on(
    'data',
    (text) => String(text).includes('Copying files') && setTimeout(() => child.kill('SIGKILL'), 100),
  )
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL'])
  expect(await names(data)).toEqual([])

  const intoSource = await notewarden(`import ${source.folder}`, { FILE_UPLOAD_PATH: join(source.folder, 'uploads') })
  expect(intoSource.stderr).toMatch(/FILE_UPLOAD_PATH is the old/)
  expect((await notewarden(`import ${source.folder}`)).stdout).toMatch(/Items +40000 +40000/)
  expect(filesIn(join(data, 'uploads'))).toHaveLength(1)
})

it('imports a dump at the first start of an empty server, once', async () => {
  const [DATA_DIR, source] = [scratchFolder(), new OfficialSource()]
  const account = source.account('first@example.com')
  source.asDump(join(DATA_DIR, 'import/dbdump.sql'))
  const server = await startServer({ DATA_DIR })
  const device = await server.signIn(account)
  await device.request('DELETE', `/v1/users/${account.uuid}`, undefined, { 'x-server-password': account.password })
  await eventually(async () => expect(await names(DATA_DIR)).toEqual([]))
  await server.restart()
  expect(await names(DATA_DIR)).toEqual([])
})
