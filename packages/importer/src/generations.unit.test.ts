import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  OfficialSource,
  anInstallation,
  downloadFile,
  expectOneSentence,
  queryDatabase,
  scratchFolder,
  startServer,
} from '@notewarden/testing'

const revisionsIn = async (DATA_DIR) =>
  (await queryDatabase({ DATA_DIR }, 'SELECT created_at FROM revisions ORDER BY created_at')).map(({ created_at }) =>
    new Date(created_at / 1000).toISOString(),
  )

describe('a history in a second database', () => {
  function aSetUp() {
    const [first, second] = [new OfficialSource(), new OfficialSource()]
    const account = first.account('pat@example.com')
    first.sealedSetting(account, 'MFA_SECRET', 'SECRET')
    const revision = { item_uuid: first.note(account), enc_item_key: 'key', created_at: '2021-01-01 00:00:00' }
    first.note(account, { enc_item_key: 'key' })
    second.add('revisions', { ...revision, uuid: first.add('revisions', revision) })
    first.add('revisions', { ...revision, created_at: '2020-01-01 00:00:00' })
    second.add('revisions', { ...revision, created_at: '2023-01-01 00:00:00' })
    mkdirSync(join(first.folder, 'docker'))
    writeFileSync(join(first.folder, 'docker/auth.env'), `ENCRYPTION_SERVER_KEY=${first.serverKey}`)
    writeFileSync(join(first.folder, '.env'), 'REVISIONS_DB_HOST=revisions-db')
    return { dump: first.asDump(join(first.folder, 'data/mysql/001-db-dump.sql')), second, folder: first.folder }
  }
  const ALL = ['2020', '2021', '2023'].map((year) => `${year}-01-01T00:00:00.000Z`)

  it('is found where that set-up put it, and joins the first without repeats', async () => {
    const [{ notewarden, data }, { dump, second, folder }] = [await anInstallation(), aSetUp()]
    second.asDump(join(folder, 'data/revisions-db/003-revisions-dump.sql'))
    expect((await notewarden(`import ${dump}`)).stdout).toContain('003-revisions-dump.sql')
    expect(await revisionsIn(data)).toEqual(ALL)
  })

  it('is asked for, and given with --revisions', async () => {
    const [{ notewarden, data }, { dump, second }] = [await anInstallation(), aSetUp()]
    expect((await notewarden(`import ${dump} --dry-run`)).stdout).toMatch(/Warning.*--revisions/)
    const wrong = await notewarden(`import ${dump} --revisions ${new OfficialSource().asDump()}`)
    expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining('has no `revisions` table') })
    await notewarden(`import ${dump} --revisions ${second.asDump()}`)
    expect(await revisionsIn(data)).toEqual(ALL)
  })
})

describe('a source that ran in another time zone', () => {
  const WINTER = ['2024-01-10 07:00:00', '2024-01-10T12:00:00Z']
  const SUMMER = ['2024-07-10 08:00:00', '2024-07-10T12:00:00Z']
  const IN_UTC = ['2019-01-10 12:00:00', '2019-01-10T12:00:00Z']

  it.each([
    ['its items', [WINTER, SUMMER], '', ''],
    ['TZ, where the items know only the winter', [WINTER], 'TZ=America/New_York', ''],
    ['--time-zone', [], '', ' --time-zone America/New_York'],
  ])('is read by %s', async (_, samples, env, option) => {
    const [{ notewarden, data }, source] = [await anInstallation(), new OfficialSource()]
    const account = source.account('pat@example.com')
    const item_uuid = source.note(account, { enc_item_key: 'key' })
    const times = [...(option ? [] : [IN_UTC]), WINTER, SUMMER]
    for (const [updated_at, exact] of option ? [] : [IN_UTC, ...samples]) {
      source.note(account, { updated_at, updated_at_timestamp: Date.parse(exact) * 1000 })
    }
    for (const [created_at] of times) source.add('revisions', { item_uuid, enc_item_key: 'key', created_at })
    writeFileSync(join(source.folder, '.env'), env)
    expect((await notewarden(`import ${source.asDump()}${option}`)).code).toBe(0)
    expect(await revisionsIn(data)).toEqual(times.map(([, exact]) => new Date(exact).toISOString()))
  })

  it('refuses a name that is no zone', async () => {
    expectOneSentence(await (await anInstallation()).notewarden('import dump.sql --time-zone Mars'), /--time-zone must/)
  })
})

it('adds uploads to a finished import, and replaces none', async () => {
  const [server, source, aside] = [await startServer(), new OfficialSource(), join(scratchFolder(), 'uploads')]
  const account = source.account('pat@example.com')
  const first = source.upload(account.uuid, 'first')
  renameSync(join(source.folder, 'uploads'), aside)
  await server.stop()
  await server.command(['import', source.asHomeServer()])
  const add = async (...args) => (await server.command(['import', ...args])).stdout
  expect(await add('--uploads', aside, '--dry-run')).toMatch(/Files +1 +1 +0/)
  expect(await add('--uploads', aside)).toMatch(/Files +1 +1 +0/)

  const second = source.upload(account.uuid, 'second')
  writeFileSync(join(source.folder, 'uploads', account.uuid, first), 'changed')
  expect(await add(source.folder, '--uploads', source.folder)).toMatch(/Files +2 +1 +1 +1 here already/)
  expectOneSentence(await server.command(['import', '--uploads', scratchFolder()]), /holds no file of an account/)
  await server.restart()
  const device = await server.signIn(account)
  expect([String(await downloadFile(device, first)), String(await downloadFile(device, second))]).toEqual([
    'first',
    'second',
  ])
})
