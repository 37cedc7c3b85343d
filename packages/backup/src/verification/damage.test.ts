import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  aNote,
  downloadFile,
  eventually,
  filesIn,
  scratchFolder,
  canRunS3Tests,
  freePort,
  startS3,
  startServer,
  uploadFile,
} from '@notewarden/testing'

const withS3 = canRunS3Tests() ? it : it.skip

jest.setTimeout(120_000)

const OLD_SNAPSHOT = 'snapshot-2020-01-01T00-00-00.000Z.tar'

async function aServerWithFiles(settings) {
  const server = await startServer(settings)
  const device = await server.register()
  const note = await device.save(aNote())
  const [good, bad] = [
    await uploadFile(device, Buffer.from('good bytes')),
    await uploadFile(device, Buffer.from('doomed bytes')),
  ]
  return { server, device, note, good, bad }
}

async function takeSnapshot(server, settings) {
  const result = await server.command(['backup', '--snapshot'], settings)
  return { ...result, path: /Wrote (.*)\.$/m.exec(result.stdout)?.[1] }
}

function doomedPartIn(folder) {
  return filesIn(folder)
    .map((key) => join(folder, key))
    .find((path) => readFileSync(path).includes('doomed'))
}

/** In place, so that every hard link has the damage too. */
function spoil(path) {
  const bytes = readFileSync(path)
  bytes[bytes.indexOf('doomed')] ^= 1
  writeFileSync(path, bytes)
}

it.each(['snapshot', 'backup'])('restores all but the damaged attachment of a %s, when asked to', async (kind) => {
  const { server, device, note, good, bad } = await aServerWithFiles()
  const path = kind === 'snapshot' ? (await takeSnapshot(server)).path : join(scratchFolder(), 'backup.tar')
  if (kind === 'backup') await server.command(['backup', path])
  spoil(kind === 'backup' ? path : doomedPartIn(join(server.dataDir, 'uploads')))
  await device.save(aNote())
  await server.stop()
  rmSync(join(server.dataDir, 'uploads'), { recursive: true })

  const refused = await server.command(['restore', path])
  expect([refused.code, await server.query('SELECT uuid FROM items')]).toMatchObject([1, { length: 2 }])
  expect(refused.stderr).toMatch(new RegExp(`File ${bad} of ${device.email}[^]*--skip-damaged`))

  const restored = await server.command(['restore', '--skip-damaged', path])
  expect(restored).toMatchObject({ code: 0, stdout: expect.stringContaining(`File ${bad} of ${device.email}`) })
  expect(restored.stdout).not.toContain(good)
  await server.restart()
  expect(await (await server.signIn(device)).syncAll()).toMatchObject([note])
  expect(String(await downloadFile(device, good))).toBe('good bytes')
  await expect(downloadFile(device, bad)).rejects.toThrow()
})

it('takes a whole snapshot after a restore has repaired the store', async () => {
  const { server } = await aServerWithFiles()
  const backup = join(scratchFolder(), 'backup.tar')
  await server.command(['backup', backup])
  await takeSnapshot(server)
  await server.stop()
  spoil(doomedPartIn(join(server.dataDir, 'uploads')))
  await server.command(['restore', backup])
  await takeSnapshot(server)
  expect(await server.command(['verify'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^snapshot-.* are whole/),
  })
})

it('checks every week, and shows what it found', async () => {
  const { server, device, good, bad } = await aServerWithFiles({ SNAPSHOTS: 'true' })
  await eventually(async () => expect((await takeSnapshot(server)).code).toBe(0))
  expect(await server.command(['verify'])).toMatchObject({ code: 0, stdout: expect.stringContaining('are whole') })
  spoil(doomedPartIn(join(server.dataDir, 'uploads')))

  const resting = "SELECT id FROM outbox WHERE name = 'verify-backups' AND claimed_by IS NULL AND due_at > created_at"
  await eventually(async () => expect(await server.query(resting)).toHaveLength(1))
  server.advanceClock(7 * 86_400 + 60)
  await eventually(() => expect(server.log()).toContain('The weekly check failed'), 40)
  const overview = await server.admin('GET', '/admin/api/backups')
  const reports = [
    (await server.command(['status'])).stdout,
    (await server.command(['doctor'])).stdout,
    JSON.stringify(overview.data),
  ]
  for (const report of reports) {
    expect(report).toMatch(new RegExp(`File ${bad} of ${device.email} .*? damaged in the file store`))
    expect(report).not.toContain(good)
  }
})

it('goes on thinning when the store has lost a part', async () => {
  const { server } = await aServerWithFiles({ SNAPSHOTS_DAILY: '1', SNAPSHOTS_WEEKLY: '0', SNAPSHOTS_MONTHLY: '0' })
  const folder = join(server.dataDir, 'backups')
  rmSync(doomedPartIn(join(server.dataDir, 'uploads')))
  const first = await takeSnapshot(server)
  for (const suffix of ['', '.parts.json']) renameSync(first.path + suffix, join(folder, OLD_SNAPSHOT + suffix))

  const second = await takeSnapshot(server)
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('lacks 1 parts') })
  expect([existsSync(join(folder, OLD_SNAPSHOT)), existsSync(second.path)]).toEqual([false, true])
})

withS3(
  "leaves a bucket's attachments there unless asked, and saves the database whatever happens to them",
  async () => {
    const s3 = await startS3()
    const { server, device, good } = await aServerWithFiles(s3.settings)
    const copies = join(server.dataDir, 'backups', 'attachments')
    const usual = await takeSnapshot(server)
    expect(usual).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('It lacks 2 attachments, which stay in the bucket'),
    })
    expect(filesIn(copies)).toEqual([])

    // A file where its folder should be, so that nothing can be copied.
    mkdirSync(copies, { recursive: true })
    const folders = (await s3.keys()).map((key) => join(copies, key.split('/')[0]))
    for (const folder of folders) writeFileSync(folder, '')
    const failed = await takeSnapshot(server, { SNAPSHOTS_COPY_BUCKET: 'true' })
    expect(failed).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('It holds the database, but lacks 2 attachments'),
    })
    for (const folder of folders) rmSync(folder, { force: true })
    expect((await takeSnapshot(server, { SNAPSHOTS_COPY_BUCKET: 'true' })).code).toBe(0)
    expect(readdirSync(copies)).toHaveLength(2)

    await server.stop()
    expect((await server.command(['restore', failed.path])).code).toBe(0)
    await server.restart()
    expect(String(await downloadFile(device, good))).toBe('good bytes')
  },
)

it('does not take a database that is away for damage', async () => {
  const { server } = await aServerWithFiles()
  const away = { DB_TYPE: 'mysql', DB_HOST: '127.0.0.1', DB_PORT: String(await freePort()) }
  expect(await server.command(['verify', '--quiet'], away)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('could not finish'),
  })
  const { stdout } = await server.command(['doctor'])
  expect(stdout).toMatch(/warn +Backups.*could not finish/)
  expect(stdout).not.toContain('Damage')
})
