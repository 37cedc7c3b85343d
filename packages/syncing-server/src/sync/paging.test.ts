import { aNote, deleted, edited, useServer } from '@notewarden/testing'

const server = useServer({ CONTENT_SIZE_TRANSFER_LIMIT: '200000' })

const notes = (count, fields) => Array.from({ length: count }, () => aNote(fields))
const uuids = (items) => items.map(({ uuid }) => uuid)
const base64 = (text) => Buffer.from(text).toString('base64')

describe('retrieving', () => {
  it('gives each item once when paging by 1, keys first', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const [items, key] = [notes(5), aNote({ content_type: 'SN|ItemsKey' })]
    await phone.sync([...items, key, aNote({ deleted: true }), aNote({ content_type: 'SN|Theme', deleted: true })])
    expect(uuids(await laptop.syncAll({ limit: 1 }))).toEqual(uuids([key, ...items]))
  })

  it('pages through items of equal time', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const items = notes(5)
    await phone.sync(items)
    await server.query('UPDATE items SET updated_at = 1000000 WHERE user_uuid = ?', [phone.userUuid])
    expect(uuids(await laptop.syncAll({ limit: 2 }))).toEqual(uuids(items).sort())
  })

  it("delivers a write made during another device's upload", async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    for (let round = 0; round < 10; round++) {
      const note = aNote()
      const [during] = await Promise.all([phone.sync(notes(150)), laptop.sync([note])])
      expect(uuids([...during.retrieved_items, ...(await phone.syncAll())])).toEqual([note.uuid])
    }
  })

  it('while paging, delivers deletions and edits but not its own uploads', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const [first, second, third] = [await phone.save(aNote()), await phone.save(aNote()), await phone.save(aNote())]
    await laptop.sync([aNote()], { limit: 1 })
    await phone.sync([deleted(first), edited(second)])
    const next = await laptop.sync([aNote()], { limit: 1 })
    const rest = [...next.retrieved_items, ...(await laptop.syncAll({ limit: 1 }))]
    expect(rest).toMatchObject([{ uuid: third.uuid }, { uuid: first.uuid, deleted: true }, { uuid: second.uuid }])
    expect(await laptop.syncAll()).toEqual([])
  })

  it('loses nothing for a client that drops its cursor', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const items = notes(3)
    await phone.sync(items)
    await laptop.sync([], { limit: 1 })
    expect(uuids(await laptop.syncAll({ cursor_token: null }))).toEqual(uuids(items.slice(1)))
  })

  it('ends a page with the item that reaches the size limit, and at 300 items', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    await phone.sync([...notes(3, { content: 'x'.repeat(80_000) }), ...notes(301, { content: 'x', enc_item_key: 'x' })])
    expect((await laptop.sync()).retrieved_items).toHaveLength(3)
    expect((await laptop.sync([], { limit: 1000 })).retrieved_items).toHaveLength(300)
  })

  it('shows a device without a token the version that its upload replaces', async () => {
    const device = await server.register()
    const note = await device.save(aNote())
    const answer = await device.sync([edited(note)], { sync_token: null })
    expect(answer).toMatchObject({ retrieved_items: [note], saved_items: [{ uuid: note.uuid }] })
    expect(await device.syncAll()).toEqual([])
  })

  it('filters by content type', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    await phone.sync([aNote(), aNote({ content_type: 'Tag' })])
    expect(await laptop.syncAll({ content_type: 'Tag' })).toMatchObject([{ content_type: 'Tag' }])
  })

  it('reads official tokens, and saves nothing with a token that it cannot read', async () => {
    const device = await server.register()
    const { saved_items } = await device.sync(notes(2))
    const token = base64(`2:${String(saved_items[0].updated_at_timestamp).replace(/\d{6}$/, '.$&')}`)
    expect((await device.sync([], { sync_token: token })).retrieved_items).toHaveLength(1)
    expect((await device.sync([], { cursor_token: token })).retrieved_items).toHaveLength(2)
    expect((await device.sync([], { sync_token: base64('1:2020-01-01 00:00:00 UTC') })).retrieved_items).toHaveLength(2)
    for (const sync_token of [base64('9:1'), base64('3:{}'), '%%']) {
      expect((await device.request('POST', '/v1/items', { items: notes(1), sync_token })).status).toBe(400)
    }
    expect(await device.syncAll()).toEqual([])
  })

  it('goes on for a device whose token lies in the future', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    await laptop.sync([], { sync_token: base64('2:4000000000') })
    const note = await phone.save(aNote())
    expect(await laptop.syncAll()).toMatchObject([note])
  })

  it('hides nothing when the wall clock steps back', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const note = await phone.save(aNote())
    await laptop.syncAll()
    server.advanceClock(-3600)
    const edit = await phone.save(edited(note))
    expect(await laptop.syncAll()).toMatchObject([edit])
    const byDate = await laptop.sync([edited(note, { updated_at_timestamp: undefined })])
    expect(byDate.conflicts).toMatchObject([{ type: 'sync_conflict' }])
  })
})
