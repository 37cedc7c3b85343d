import { createHash, randomUUID } from 'node:crypto'
import { API, aNote, deleted, eventually, useServer } from '@notewarden/testing'

const server = useServer()

const version = ({ uuid, updated_at_timestamp }) => ({ uuid, updated_at_timestamp })
const check = async (device, held) =>
  (await device.request('POST', '/v1/items/check-integrity', { integrityPayloads: held.map(version) })).data.mismatches

describe('the integrity check', () => {
  it('reports missing, stale and wrongly kept items, oldest first', async () => {
    const device = await server.register()
    const save = (fields) => device.save(aNote(fields))
    const [missing, stale, current, kept] = [await save(), await save(), await save(), await save()]
    const tombstone = await device.save(deleted(kept))
    await device.sync([aNote({ content_type: 'SN|ItemsKey' }), aNote({ deleted: true })])
    const held = [
      { ...stale, updated_at_timestamp: 1 },
      { ...current, uuid: current.uuid.toUpperCase() },
      kept,
      aNote(),
    ]
    expect(await check(device, held)).toEqual([missing, stale, tombstone].map(version))
  })

  it('names an upper-case item so that it can be fetched', async () => {
    const device = await server.register()
    const note = await device.save(aNote({ uuid: randomUUID().toUpperCase() }))
    const [{ uuid }] = await check(device, [])
    expect(uuid).toBe(note.uuid.toLowerCase())
    expect((await device.request('GET', `/v1/items/${uuid}`)).data.item).toMatchObject(note)
  })

  it('covers an account that takes several steps', async () => {
    const device = await server.register()
    const { saved_items } = await device.sync(Array.from({ length: 4001 }, () => aNote({ content_type: 'Tag' })))
    expect(await check(device, saved_items.slice(1, -1))).toEqual([saved_items[0], saved_items[4000]].map(version))
  })
})

it("does not show one account's item to another", async () => {
  const note = await (await server.register()).save(aNote())
  const stranger = await server.register()
  expect((await stranger.request('GET', `/v1/items/${note.uuid}`)).status).toBe(404)
  expect((await stranger.request('GET', '/v1/items/nope')).status).toBe(400)
})

it('serves the documented route bare, with its digest', async () => {
  const device = await server.register()
  const items = [aNote(), aNote(), aNote({ deleted: true })]
  const { body } = await device.request('POST', '/items/sync', { api: API, items, compute_integrity: true })
  const [older, newer] = body.saved_items.map((item) => Date.parse(item.updated_at))
  expect(body.integrity_hash).toBe(createHash('sha256').update(`${newer},${older}`).digest('hex'))
})

it("removes a deleted account's items and history, and nobody else's", async () => {
  const [leaver, stayer] = [await server.register(), await server.register()]
  const kept = await stayer.save(aNote())
  await leaver.sync(Array.from({ length: 501 }, () => aNote({ content: 'of the leaver' })))
  await leaver.request('DELETE', `/v1/users/${leaver.userUuid}`, undefined, { 'x-server-password': leaver.password })
  await eventually(async () => {
    for (const table of ['items', 'revisions', 'clocks']) {
      expect(await server.query(`SELECT 1 FROM ${table} WHERE user_uuid = ?`, [leaver.userUuid])).toEqual([])
    }
  })
  expect(await server.query("SELECT 1 FROM revision_bodies WHERE content = 'of the leaver'")).toEqual([])
  expect((await stayer.request('GET', `/v1/items/${kept.uuid}`)).data.item).toMatchObject(kept)
})
