import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { filesIn, scratchFolder, canRunS3Tests, startS3, startServer, uploadFile } from '@notewarden/testing'

const withS3 = canRunS3Tests() ? it : it.skip

it('asks, then removes what is its own and nothing else', async () => {
  const server = await startServer({ DATA_DIR: scratchFolder() })
  await uploadFile(await server.register(), Buffer.from('bytes'))
  expect((await server.command(['backup', '--snapshot'])).code).toBe(0)
  const foreign = ['.env', 'backups/photos.tar', 'secrets/bank', 'server.sh', 'uploads/holiday/1.jpg']
  const cutShort = ['backups/backup-2026-01-02T03-04-05.678Z.tar.4242.partial', 'import.partial/index.sqlite']
  for (const path of [...foreign, ...cutShort].map((name) => join(server.dataDir, name))) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, '')
  }
  await server.query('CREATE TABLE recipes (name TEXT)')

  for (const answer of ['', 'n\n']) expect((await server.command(['cleanup'], {}, answer)).code).toBe(1)
  expect((await server.request('GET', '/healthcheck')).status).toBe(200)

  expect(await server.command(['cleanup'], {}, 'y\n')).toMatchObject({ code: 0 })
  expect(filesIn(server.dataDir).sort()).toEqual(foreign)
  if (server.settings.DB_TYPE === 'mysql') {
    expect((await server.query('SHOW TABLES')).flatMap(Object.values)).toEqual(['recipes'])
  }
})

withS3('empties its part of a bucket, keeps backups that lie elsewhere, and can start afresh', async () => {
  const [s3, backups] = [await startS3(), scratchFolder()]
  const server = await startServer({ ...s3.settings, BACKUP_DIR: backups })
  await uploadFile(await server.register(), Buffer.from('bytes'))
  const foreignKey = `${randomUUID()}/theirs`
  await s3.client.putObject({ Bucket: 'files', Key: foreignKey, Body: 'theirs' })
  await server.command(['backup'])

  expect((await server.command(['cleanup', '--yes'])).stdout).toContain(`${backups} are kept`)
  expect(await s3.keys()).toEqual([foreignKey])
  expect(filesIn(backups)).toHaveLength(1)
  expect(existsSync(server.dataDir)).toBe(false)
  await server.restart()
  expect(await server.query('SELECT * FROM users')).toEqual([])
})
