import { randomBytes } from 'node:crypto'
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { aNote, downloadFile, filesIn, scratchFolder, startServer, uploadFile, useServer } from '@notewarden/testing'

const server = useServer()
const folder = scratchFolder()
const [plain, sealed] = [join(folder, 'plain.tar'), join(folder, 'sealed')]
const PASSPHRASE = { BACKUP_PASSPHRASE: 'correct horse' }
let device, note, fileId
const fileBytes = randomBytes(600_000)

beforeAll(async () => {
  device = await server.register()
  note = await device.save(aNote({ content: `😀\0'"\\` }))
  fileId = await uploadFile(device, fileBytes, undefined, 250_000)
  expect(await server.command(['backup', plain])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 accounts, 1 items'),
  })
  await server.command(['backup', sealed], PASSPHRASE)
})

const contents = async () => (await (await server.signIn(device)).syncAll()).map(({ content }) => content)

it('writes an archive that tar can list, and none that shows its content when encrypted', () => {
  expect(String(execFileSync('tar', ['-tf', plain]))).toMatch(
    /^notewarden\.json\n[^]*tables\/items\/1\.json[^]*manifest\.json\n$/,
  )
  expect([plain, sealed].map((path) => readFileSync(path).includes(device.email))).toEqual([true, false])
})

it('neither overwrites a file nor restores under a running server', async () => {
  expect(await server.command(['backup', plain])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  })
  expect(await server.command(['restore', plain])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is running'),
  })
})

it.each(['absent/', 'plain.tar/inside'])('refuses to write to %s', async (name) => {
  expect(await server.command(['backup', join(folder, name)])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Cannot write into/),
  })
})

it('says what to do with a compressed backup, a pipe, and an encrypted one on standard input', async () => {
  const [packed, pipe] = [join(folder, 'packed'), join(folder, 'pipe')]
  writeFileSync(packed, gzipSync(readFileSync(plain)))
  execFileSync('mkfifo', [pipe])
  for (const [path, input, advice] of [
    [packed, '', 'gunzip'],
    [pipe, '', '"restore -"'],
    ['-', readFileSync(sealed), '--passphrase-file'],
  ]) {
    expect(await server.command(['restore', '--check', path], {}, input)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(advice),
    })
  }
})

it('names an attachment that is cut short in the store', async () => {
  const [key] = filesIn(join(server.dataDir, 'uploads'))
  const path = join(server.dataDir, 'uploads', key)
  const whole = readFileSync(path)
  writeFileSync(path, whole.subarray(1))
  const { code, stderr } = await server.command(['backup', join(folder, 'short.tar')])
  writeFileSync(path, whole)
  expect([code, stderr]).toEqual([1, expect.stringContaining(`cut short in the file store, such as ${key}`)])
})

it('touches nothing when it refuses a backup', async () => {
  await server.stop()
  const before = [filesIn(server.dataDir), await server.query('SELECT * FROM items')]
  const cut = join(folder, 'cut')
  writeFileSync(cut, readFileSync(plain).subarray(0, -1))
  for (const [path, settings, reason] of [
    [cut, {}, /damaged/],
    [sealed, { BACKUP_PASSPHRASE: 'wrong' }, /passphrase is wrong/],
    [plain, { ENCRYPTION_SERVER_KEY: 'ab'.repeat(32) }, /ENCRYPTION_SERVER_KEY/],
  ]) {
    expect(await server.command(['restore', path], settings)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(reason),
    })
  }
  expect([filesIn(server.dataDir), await server.query('SELECT * FROM items')]).toEqual(before)
  await server.restart()
})

it('goes back to the backup, and keeps what it replaces', async () => {
  const [later, laterFile] = [await device.save(aNote()), await uploadFile(device, Buffer.from('later'))]
  await server.stop()
  const { stdout } = await server.command(['restore', sealed], PASSPHRASE)
  await server.restart()
  expect(await contents()).toEqual([note.content])
  expect(fileBytes.equals(await downloadFile(device, fileId))).toBe(true)
  expect(filesIn(join(server.dataDir, 'uploads'))).toHaveLength(3)

  await server.stop()
  await server.command(['restore', /kept as (.*)\.$/m.exec(stdout)[1]])
  await server.restart()
  expect(await contents()).toEqual([note.content, later.content])
  expect(String(await downloadFile(device, laterFile))).toBe('later')
})

describe('on SQLite', () => {
  it('restores over a damaged database, and asks for a key that was configured', async () => {
    const key = { ENCRYPTION_SERVER_KEY: 'cd'.repeat(32) }
    const own = await startServer({ DB_TYPE: 'sqlite', REDIS_URL: '', ...key })
    const [owner, path] = [await own.register(), join(folder, 'with-key.tar')]
    expect((await own.command(['backup', path])).stdout).toMatch(/ENCRYPTION_SERVER_KEY.*Keep it too/)
    expect(readFileSync(path).includes(key.ENCRYPTION_SERVER_KEY)).toBe(false)
    await own.stop()
    writeFileSync(join(own.dataDir, 'notewarden.sqlite'), 'rubble'.repeat(1000))
    expect((await own.command(['restore', path], { ENCRYPTION_SERVER_KEY: '' })).stderr).toMatch(
      /made with another ENCRYPTION_SERVER_KEY/,
    )
    const kept = /kept as (.*)\.$/m.exec((await own.command(['restore', path])).stdout)[1]
    expect(readdirSync(kept)).toContain('notewarden.sqlite')

    const marker = join(own.dataDir, 'restore-unfinished')
    expect(existsSync(marker)).toBe(false)
    writeFileSync(marker, '')
    await expect(own.restart()).rejects.toThrow(/restore was cut short/)
    rmSync(marker)
    await own.restart()
    expect(await owner.syncAll()).toEqual([])
  })
})
