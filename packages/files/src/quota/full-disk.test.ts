import { randomBytes, randomUUID } from 'node:crypto'
import {
  aNote,
  askForValetToken,
  canMountDisks,
  fileTicket,
  filesIn,
  smallDisk,
  startServer,
  uploadFile,
} from '@notewarden/testing'

const DISK_FULL = { error: { tag: 'no-space', message: expect.stringMatching(/disk/) } }

const itOnRealDisk = canMountDisks() ? it : it.skip

itOnRealDisk('refuses an upload that fills the disk, leaves nothing of it, and takes the next', async () => {
  const disk = await smallDisk(4)
  const server = await startServer({ FILE_UPLOAD_PATH: disk, DISK_RESERVE_MEGABYTES: '0' })
  const device = await server.register()
  const ticket = await fileTicket(device, 'write', randomUUID(), 3_000_000)
  await ticket.open()
  await ticket.chunk(1, randomBytes(1_000_000))
  await uploadFile(device, randomBytes(2_000_000))
  expect(await ticket.chunk(2, randomBytes(2_000_000))).toMatchObject({ status: 400, body: DISK_FULL })
  expect(filesIn(disk)).toHaveLength(1)
  await uploadFile(device, randomBytes(2_000_000))

  await server.restart({ DISK_RESERVE_MEGABYTES: '1000000000' })
  expect(await askForValetToken(device, 'write', randomUUID(), 1)).toMatchObject({ status: 400, data: DISK_FULL })
  await expect(server.register()).rejects.toThrow(/400.*disk/)
  await device.save(aNote())
})
