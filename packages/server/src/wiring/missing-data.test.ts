import { mkdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import {
  aNote,
  downloadFile,
  expectOneSentence,
  filesIn,
  scratchFolder,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const [uploads, backups] = [join(scratchFolder(), 'uploads'), join(scratchFolder(), 'backups')]
const server = useServer({ FILE_UPLOAD_PATH: uploads, BACKUP_DIR: backups })
const backup = join(scratchFolder(), 'backup.tar')
let device, note, fileId

/** As a disk that is not mounted leaves it. */
async function whileEmpty(folder, work) {
  renameSync(folder, `${folder}.away`)
  mkdirSync(folder)
  try {
    await work()
  } finally {
    rmSync(folder, { recursive: true })
    renameSync(`${folder}.away`, folder)
  }
}

async function emptyDatabase() {
  const name = server.settings.DB_DATABASE
  if (name === undefined)
    for (const suffix of ['', '-wal', '-shm'])
      rmSync(join(server.dataDir, `notewarden.sqlite${suffix}`), { force: true })
  else for (const row of await server.query('SHOW TABLES')) await server.query('DROP TABLE ??', Object.values(row))
}

beforeAll(async () => {
  device = await server.register()
  note = await device.save(aNote())
  fileId = await uploadFile(device, Buffer.from('attached'))
  await server.command(['backup', '--snapshot'])
  await server.command(['backup', backup])
  await server.stop()
})

it('does not start without its data folder, and creates nothing in its place', () =>
  whileEmpty(server.dataDir, async () => {
    expectOneSentence(await server.command(['start']), /had data, but its (database|secrets).*accept-missing-data/)
    expect((await server.command(['doctor'])).stdout).toMatch(/FAIL.*had data/)
    expect(filesIn(server.dataDir)).toEqual([])
  }))

it.each([
  ['attachments', uploads],
  ['backups', backups],
])('does not start without its %s', (name, folder) =>
  whileEmpty(folder, () => expect(server.restart()).rejects.toThrow(`its ${name} are missing from ${folder}`)),
)

it('takes no snapshot onto the disk beneath a missing one', () =>
  whileEmpty(backups, async () => {
    expectOneSentence(await server.command(['backup', '--snapshot']), /its backups are missing/)
    expect(filesIn(backups)).toEqual([])
  }))

it('does not start on an emptied database, but after a restore', async () => {
  await emptyDatabase()
  await expect(server.restart()).rejects.toThrow(/had data, but its database .* is (missing|empty)/)
  expect((await server.command(['restore', backup])).code).toBe(0)
  await server.restart()
  expect(await (await server.signIn(device)).syncAll()).toMatchObject([note])
  expect(String(await downloadFile(device, fileId))).toBe('attached')
  await server.stop()
})

it('warns of the missing backup folder when it restores', () =>
  whileEmpty(backups, async () => {
    expect(await server.command(['restore', backup])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`missing from ${backups}`),
    })
  }))

it('starts afresh when it is told to, and in a new DATA_DIR', async () => {
  await emptyDatabase()
  await server.command(['accept-missing-data'])
  await server.restart()
  expect(await server.query('SELECT uuid FROM users')).toEqual([])
  await server.restart({ DB_TYPE: 'sqlite', REDIS_URL: '', DATA_DIR: join(scratchFolder(), 'new') })
  expect((await server.register()).userUuid).toBeDefined()
})
