import { randomBytes } from 'node:crypto'
import { appendFileSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import {
  API,
  TestServer,
  aNote,
  canMountDisks,
  downloadFile,
  eventually,
  insideDisk,
  smallDisk,
  uploadFile,
} from '@notewarden/testing'

const describeWithDisk = canMountDisks() ? describe : describe.skip

describeWithDisk('with the data folder on a full disk', () => {
  const server = new TestServer()
  const bytes = randomBytes(50_000)
  const notes = []
  let disk, device, reader, file, refused

  const fillDisk = () => expect(() => appendFileSync(join(disk, 'filler'), Buffer.alloc(16 << 20))).toThrow(/ENOSPC/)
  const contents = (items) => items.map(({ content }) => content).sort()

  async function expectRefusedWrites() {
    // The write-ahead log may still have room of its own.
    for (let answer; answer?.status !== 507;) {
      refused = aNote({ content: `004:${randomBytes(100_000).toString('hex')}` })
      answer = await device.request('POST', '/v1/items', { api: API, items: [refused], sync_token: device.syncToken })
      if (answer.status === 200) notes.push(refused)
      else
        expect(answer).toMatchObject({
          status: 507,
          data: { error: { message: expect.stringMatching(/disk is full/) } },
        })
    }
  }

  async function expectReads() {
    reader.syncToken = undefined
    expect(contents(await reader.syncAll())).toEqual(contents(notes))
    expect((await downloadFile(reader, file)).equals(bytes)).toBe(true)
    expect((await server.request('GET', '/healthcheck')).status).toBe(200)
  }

  beforeAll(async () => {
    disk = await smallDisk(16)
    const { launcher, folder } = insideDisk(disk)
    server.launcher = launcher
    await server.start({ DATA_DIR: join(folder, 'data'), DISK_RESERVE_MEGABYTES: '0', LOG_LEVEL: 'http' })
    ;[device, reader] = await server.signedInDevices(2)
    notes.push(await device.save(aNote()))
    file = await uploadFile(device, bytes)
    fillDisk()
  })

  it('refuses a write with a clear error, and goes on reading', async () => {
    await expectRefusedWrites()
    // By now each request would record the use of its session.
    server.advanceClock(3600)
    await expectReads()
  })

  it.each(['stop', 'kill', 'stop'])('starts again after a %s, though what that freed is taken too', async (end) => {
    await server[end]()
    fillDisk()
    await server.restart()
    fillDisk()
    await expectRefusedWrites()
    await expectReads()
  })

  it('writes and logs again as soon as there is room', async () => {
    for (let count = 0; count < 100; count++) await reader.sync()
    rmSync(join(disk, 'filler'))
    notes.push(await device.save(refused))
    await uploadFile(await server.signIn(device), bytes)
    await expectReads()
    await server.stop()
    await eventually(() => expect(readFileSync(join(disk, 'data/server.log'), 'utf8')).toMatch(/Stopped\.\n$/), 2)
  })

  it('starts when it has to rebuild the index of its write-ahead log', async () => {
    fillDisk()
    await server.restart()
    await expectReads()
  })
})
