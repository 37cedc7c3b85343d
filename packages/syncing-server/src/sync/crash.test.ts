import { setTimeout as sleep } from 'node:timers/promises'
import { aNote, eventually, useServer } from '@notewarden/testing'

const server = useServer()

it('keeps every acknowledged note, and no half of a batch, after kill -9', async () => {
  const devices = [await server.register(), await server.register(), await server.register()]
  const batches = []
  async function uploadUntilCut(device) {
    for (;;) {
      const batch = { notes: Array.from({ length: 40 }, () => aNote()), isAcknowledged: false }
      batches.push(batch)
      await device.sync(batch.notes)
      batch.isAcknowledged = true
    }
  }

  for (const delay of [3, 17, 41]) {
    const before = batches.length
    const uploads = Promise.allSettled(devices.map(uploadUntilCut))
    await eventually(() => expect(batches.length).toBeGreaterThan(before + 6))
    await sleep(delay)
    await server.kill()
    await uploads
    await server.restart()
  }

  const items = new Map((await server.query('SELECT uuid, content FROM items')).map((row) => [row.uuid, row.content]))
  for (const { notes, isAcknowledged } of batches) {
    const found = notes.filter(({ uuid, content }) => items.get(uuid) === content).length
    expect(isAcknowledged ? [40] : [0, 40]).toContain(found)
  }
  expect(await server.query('SELECT COUNT(*) AS total FROM revisions')).toEqual([{ total: items.size }])
}, 120_000)
