import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  aNote,
  downloadFile,
  eventually,
  fileTicket,
  filesIn,
  scratchFolder,
  canRunS3Tests,
  startS3,
  startServer,
  uploadFile,
} from '@notewarden/testing'

import { isDue } from './job'

const withS3 = canRunS3Tests() ? it : it.skip

const DAY = 86_400

withS3(
  'takes one a day, shares attachments, thins, copies to S3, shows a failure and restores',
  async () => {
    const s3 = await startS3()
    const offSite = {
      ...s3.settings,
      S3_BUCKET_NAME: '',
      S3_BACKUP_BUCKET_NAME: 'backups',
      BACKUP_PASSPHRASE: 'far away',
    }
    const server = await startServer({
      SNAPSHOTS: '',
      SNAPSHOTS_DAILY: '2',
      SNAPSHOTS_WEEKLY: '0',
      SNAPSHOTS_MONTHLY: '0',
      ...offSite,
    })
    const folder = join(server.dataDir, 'backups')
    const snapshots = () => readdirSync(folder).filter((name) => /^snapshot-.*\.tar$/.test(name))
    async function nextDay(count) {
      // A job that is still running would count its next turn from the new time.
      const resting =
        "SELECT id FROM outbox WHERE name = 'take-snapshot' AND claimed_by IS NULL AND due_at > created_at"
      await eventually(async () => expect(await server.query(resting)).toHaveLength(1))
      server.advanceClock(DAY + 60)
      await eventually(() => expect(server.log().match(/Took the daily snapshot/g)).toHaveLength(count), 40)
    }

    const device = await server.register()
    const note = await device.save(aNote())
    const [kept, dropped] = [
      await uploadFile(device, Buffer.from('kept')),
      await uploadFile(device, Buffer.from('dropped')),
    ]
    await nextDay(1)
    await (await fileTicket(device, 'delete', dropped)).request('DELETE', '')
    await nextDay(2)
    expect(filesIn(join(folder, 'attachments'))).toHaveLength(2)
    await nextDay(3)
    expect([snapshots().length, filesIn(join(folder, 'attachments')).length]).toEqual([2, 1])
    expect((await s3.keys('backups')).sort()).toEqual(snapshots().map((name) => `snapshots/${name}.sealed`))

    const failed = await server.command(['backup', '--snapshot'], { DISK_RESERVE_MEGABYTES: '1000000000' })
    expect([failed.code, snapshots().length]).toEqual([1, 2])
    expect((await server.command(['status'])).stdout).toMatch(/snapshot.*failed.*no room/)

    const copy = join(scratchFolder(), 'copy')
    const { Body } = await s3.client.getObject({ Bucket: 'backups', Key: (await s3.keys('backups'))[0] })
    writeFileSync(copy, await Body.transformToByteArray())
    expect((await server.command(['restore', '--check', copy])).stdout).toMatch(/whole backup.*1 files/)

    await (await fileTicket(device, 'delete', kept)).request('DELETE', '')
    await server.stop()
    await server.command(['restore', join(folder, snapshots()[1])])
    await server.restart()
    expect(String(await downloadFile(device, kept))).toBe('kept')
    expect(await (await server.signIn(device)).syncAll()).toMatchObject([note])
  },
  180_000,
)

it('is not due again and again because of a snapshot that is dated ahead', () => {
  const settings = { DATA_DIR: scratchFolder(), BACKUP_DIR: scratchFolder() }
  const add = (time) => writeFileSync(join(settings.BACKUP_DIR, `snapshot-${time.replaceAll(':', '-')}.tar`), '')
  add('2999-01-01T00:00:00.000Z')
  expect(isDue(settings)).toBe(true)
  add(new Date().toISOString())
  expect(isDue(settings)).toBe(false)
})

withS3(
  'keeps the earlier copy in the bucket when the new one lacks attachments',
  async () => {
    const [s3, server] = [await startS3(), await startServer()]
    await uploadFile(await server.register(), Buffer.from('precious'))
    const settings = {
      ...s3.settings,
      S3_BUCKET_NAME: '',
      S3_BACKUP_BUCKET_NAME: 'backups',
      BACKUP_PASSPHRASE: 'far away',
      SNAPSHOTS_DAILY: '1',
      SNAPSHOTS_WEEKLY: '0',
      SNAPSHOTS_MONTHLY: '0',
    }
    const [folder, old] = [join(server.dataDir, 'backups'), 'snapshot-2020-01-01T00-00-00.000Z.tar']
    const first = /Wrote (.*)\.$/m.exec((await server.command(['backup', '--snapshot'])).stdout)[1]
    for (const suffix of ['', '.parts.json']) renameSync(first + suffix, join(folder, old + suffix))
    await s3.client.putObject({ Bucket: 'backups', Key: `snapshots/${old}.sealed`, Body: 'whole' })
    rmSync(join(server.dataDir, 'uploads'), { recursive: true })

    expect(await server.command(['backup', '--snapshot'], settings)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('lacks 1 parts'),
    })
    expect(await s3.keys('backups')).toContain(`snapshots/${old}.sealed`)
  },
  120_000,
)
