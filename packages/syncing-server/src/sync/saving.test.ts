import { randomUUID } from 'node:crypto'
import { aNote, deleted, edited, useServer } from '@notewarden/testing'

const server = useServer()

describe('saving', () => {
  it('delivers a note to a second device and not back to the first', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const note = await phone.save(aNote({ created_at_timestamp: 900_000_000_123_456 }))
    expect(await laptop.syncAll()).toMatchObject([
      {
        ...note,
        created_at: '1998-07-09T16:00:00.123456Z',
        user_uuid: phone.userUuid,
        updated_with_session: phone.sessionUuid,
      },
    ])
    expect(await phone.syncAll()).toEqual([])
  })

  it('saves only one of two edits made from the same version', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    for (let round = 0; round < 20; round++) {
      const note = await phone.save(aNote())
      const edits = [edited(note), edited(note)]
      const answers = await Promise.all([phone.sync([edits[0]]), laptop.sync([edits[1]])])
      const winner = edits[answers.findIndex((answer) => answer.saved_items.length === 1)]
      expect(answers.flatMap((answer) => answer.conflicts)).toMatchObject([
        { type: 'sync_conflict', server_item: { content: winner.content } },
      ])
    }
  })

  it('treats the second of two first uploads as a stale edit, and a stranger as a uuid conflict', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const stranger = await server.register()
    for (const [other, type] of [
      [laptop, 'sync_conflict'],
      [stranger, 'uuid_conflict'],
    ]) {
      for (let round = 0; round < 10; round++) {
        const note = aNote()
        const answers = await Promise.all([phone.sync([note]), other.sync([edited(note)])])
        const conflicts = answers.flatMap((answer) => answer.conflicts)
        expect(conflicts.map((conflict) => [conflict.type, 'server_item' in conflict])).toEqual([
          [type, other === laptop],
        ])
      }
    }
  })

  it.each([-1, 1])('refuses a base that is off by %i µs', async (offset) => {
    const device = await server.register()
    const note = await device.save(aNote())
    const { conflicts } = await device.sync([
      edited(note, { updated_at_timestamp: note.updated_at_timestamp + offset }),
    ])
    expect(conflicts).toEqual([{ type: 'sync_conflict', server_item: expect.objectContaining(note) }])
  })

  it('accepts a base given as a date alone', async () => {
    const device = await server.register()
    const note = await device.save(aNote())
    expect((await device.sync([edited(note, { updated_at_timestamp: undefined })])).conflicts).toEqual([])
  })

  it('answers an upload whose answer was lost as saved', async () => {
    const device = await server.register()
    const note = await device.save(aNote())
    const edit = edited(note)
    for (const upload of [edit, deleted(note)]) {
      const { sync_token } = await device.sync()
      const current = (await device.request('GET', `/v1/items/${note.uuid}`)).data.item
      const based = { ...upload, updated_at_timestamp: current.updated_at_timestamp }
      expect(await device.sync([based], { sync_token })).toEqual(await device.sync([based], { sync_token }))
    }
  })

  it('keeps what an update leaves out, and clears a deleted item', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const note = await phone.save(aNote({ created_at_timestamp: 1_500_000_000_000_000 }))
    await phone.save({
      uuid: note.uuid,
      content_type: 'Note',
      content: '',
      updated_at_timestamp: note.updated_at_timestamp,
    })
    expect(await laptop.syncAll()).toMatchObject([
      { content: note.content, enc_item_key: note.enc_item_key, created_at: note.created_at },
    ])
    await phone.save(aNote({ deleted: true }))
    expect(await laptop.syncAll()).toMatchObject([
      { deleted: true, content: null, enc_item_key: null, items_key_id: null },
    ])
  })

  it('takes a note from any year', async () => {
    const note = await (await server.register()).save(aNote({ created_at: '2300-01-01T00:00:00.000Z' }))
    expect(note.created_at).toBe('2255-06-05T23:47:34.740991Z')
  })

  it('revives a tombstone', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const tombstone = await phone.save(deleted(await phone.save(aNote())))
    const revived = await phone.save(edited(tombstone, { deleted: undefined }))
    expect(await laptop.syncAll()).toMatchObject([{ deleted: false, content: revived.content }])
  })

  it('judges the second mention of a uuid in a batch against the first', async () => {
    const note = aNote()
    const answer = await (await server.register()).sync([note, edited(note)])
    expect(answer).toMatchObject({
      saved_items: [{ uuid: note.uuid }],
      conflicts: [{ server_item: { content: note.content } }],
    })
  })

  it('lets a read-only session read, and shows it no item of a stranger', async () => {
    const [owner, reader] = await server.signedInDevices(2)
    await server.query('UPDATE sessions SET read_only = 1 WHERE uuid = ?', [reader.sessionUuid])
    const [own, foreign] = [await owner.save(aNote()), await (await server.register()).save(aNote())]
    const { conflicts, retrieved_items } = await reader.sync([edited(own), edited(foreign)])
    expect(retrieved_items).toMatchObject([own])
    expect(conflicts.map(({ type, server_item }) => [type, server_item?.uuid])).toEqual([
      ['readonly_error', own.uuid],
      ['readonly_error', undefined],
    ])
  })
})

describe('bad items', () => {
  it.each([
    [{ uuid: 'nope' }, 'uuid_conflict'],
    [{ content_type: 'Foo' }, 'content_type_error'],
    [{ content_type: null }, 'content_type_error'],
    [{ content: { text: 1 } }, 'content_error'],
    [{ content: 'half \ud83d' }, 'content_error'],
    [{ enc_item_key: 7 }, 'content_error'],
    [{ items_key_id: 'x'.repeat(1001) }, 'content_error'],
    [{ deleted: 'yes' }, 'content_error'],
    [{ created_at: 'yesterday' }, 'content_error'],
    [{ created_at_timestamp: '5' }, 'content_error'],

    [{ key_system_identifier: '' }, 'content_error'],
    [{ duplicate_of: 'nope' }, 'uuid_error'],
    [{ shared_vault_uuid: 'nope' }, 'uuid_error'],
    [{ shared_vault_uuid: randomUUID(), key_system_identifier: 'k' }, 'shared_vault_not_member_error'],
  ])('makes one conflict of case %#, and saves the rest of its batch', async (fields, type) => {
    const [bad, good] = [aNote(fields), aNote()]
    const device = await server.register()
    const answer = await device.sync([{ ...bad, unknown: 1 }, good])
    expect(answer.saved_items).toMatchObject([{ uuid: good.uuid }])
    const content = typeof bad.content === 'string' ? bad.content : undefined
    const defaults = { key_system_identifier: null, shared_vault_uuid: null, user_uuid: device.userUuid }
    expect(answer.conflicts).toEqual([{ type, unsaved_item: { ...defaults, ...bad, content } }])
  })

  it('names the first fault of a long list by its place', async () => {
    const integrityPayloads = Array.from({ length: 5000 }, (_, index) => (index < 2500 ? { uuid: 'a' } : {}))
    const answer = await (await server.register()).request('POST', '/v1/items/check-integrity', { integrityPayloads })
    expect(answer.data.error.message).toMatch(/^integrityPayloads\.2500\.uuid: /)
  })

  it('measures an item as it is sent, where a control character takes six bytes', async () => {
    const answer = await (await server.register()).sync([aNote({ content: '\u0001'.repeat(2_700_000) })])
    expect(answer.conflicts.map(({ type }) => type)).toEqual(['content_error'])
  })

  it.each([[null], ['text'], [[]]])('saves nothing of a batch that holds %j', async (entry) => {
    const device = await server.register()
    expect((await device.request('POST', '/v1/items', { items: [aNote(), entry] })).status).toBe(400)
    expect(await device.syncAll()).toEqual([])
  })

  it('returns awkward text as it was sent', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const text = `😀\0'"\\ ? IN (?) \u2028 `
    const fields = {
      content: text,
      enc_item_key: text,
      items_key_id: text,
      auth_hash: text,
      key_system_identifier: text,
    }
    await phone.save(aNote(fields))
    expect(await laptop.syncAll()).toMatchObject([fields])
  })

  it('takes a 12 MB note and refuses one over 15 MiB', async () => {
    const [phone, laptop] = await server.signedInDevices(2)
    const large = aNote({ content: `'`.repeat(12_000_000) })
    const answer = await phone.sync([large, aNote({ content: 'x'.repeat(15 * 1024 * 1024) })])
    expect(answer.conflicts.map(({ type }) => type)).toEqual(['content_error'])
    expect((await laptop.syncAll()).map(({ content }) => content === large.content)).toEqual([true])
  })
})

describe('API versions', () => {
  it('reports a stale write to the oldest clients, and lets them overwrite blindly', async () => {
    const device = await server.register()
    const note = await device.save(aNote())
    const stale = await device.sync([edited(note, { updated_at_timestamp: 5 })], { api: undefined })
    expect(stale.unsaved).toMatchObject([{ item: { content: note.content }, error: { tag: 'sync_conflict' } }])
    const blind = edited(note, { updated_at_timestamp: 0 })
    expect((await device.sync([blind], { api: '20161215' })).saved_items).toMatchObject([{ content: blind.content }])
  })

  it.each(['20190520', '20240226', '20300101'])('gives %s the newest shape', async (api) => {
    expect(await (await server.register()).sync([], { api })).toMatchObject({ conflicts: [], messages: [] })
  })
})
