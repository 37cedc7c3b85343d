import { API, TestVault, aNote, deleted, edited, eventually, expectExactUsage, useServer } from '@notewarden/testing'

const MIB = 1024 * 1024
const server = useServer({ NOTES_QUOTA_MEGABYTES: '1', REVISIONS_FREQUENCY: '0' })

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const text = (kilobytes, letter = 'a') => ({ content: letter.repeat(kilobytes * 1000) })
const setQuota = ({ userUuid }, bytes) => server.admin('PUT', `/admin/api/users/${userUuid}/notes-quota`, { bytes })
const accountOf = async ({ userUuid }) => (await server.admin('GET', `/admin/api/users/${userUuid}`)).data
const trySync = (device, items) =>
  device.request('POST', '/v1/items', { api: API, items, sync_token: device.syncToken })
const historyOf = async (device, { uuid }) =>
  (await device.request('GET', `/v2/items/${uuid}/revisions`)).data.revisions
const FULL = { status: 400, data: { error: { tag: 'no-space', message: expect.stringContaining('quota') } } }

async function aFullAccount() {
  const [device, other] = await server.signedInDevices(2)
  const note = await device.save(aNote(text(1000)))
  await other.syncAll()
  return { device, other, note }
}

afterEach(() => eventually(() => expectExactUsage(server)))

it('refuses what grows a full account, says why, and makes no conflict of it', async () => {
  const { device, note } = await aFullAccount()
  for (const item of [aNote(text(100)), edited(note, text(1100))])
    expect(await trySync(device, [item])).toMatchObject(FULL)
  expect((await trySync(device, [aNote(text(100))])).data.error.message).toContain('1 MiB')
  expect(await device.save(edited(note, text(1000, 'b')))).toMatchObject({ uuid: note.uuid })
  expect((await accountOf(device)).notesBytes).toBeLessThanOrEqual(MIB)
})

it('takes an edit that is no larger from an account far above its quota, and not one byte more', async () => {
  const device = await server.register()
  let note = await device.save(aNote(text(100)))
  await setQuota(device, 10_000)
  note = await device.save(edited(note, text(100, 'b')))
  note = await device.save(edited(note, text(50)))
  expect(await trySync(device, [edited(note, { content: `${note.content}a` })])).toMatchObject(FULL)
  expect(await historyOf(device, note)).toHaveLength(1)
})

it('tells an empty account that one note is larger than its quota', async () => {
  const { data } = await trySync(await server.register(), [aNote(text(2000))])
  expect(data.error.message).toMatch(/^One note is larger than this account's whole quota of 1 MiB/)
})

it('still delivers and deletes for a device whose edit has no room', async () => {
  const { device, other, note } = await aFullAccount()
  const [waiting, news] = [aNote(text(100)), await other.save(aNote())]
  expect(await device.sync([waiting])).toMatchObject({
    retrieved_items: [{ uuid: news.uuid }],
    saved_items: [],
    conflicts: [],
    no_space: expect.stringContaining('quota'),
  })
  expect((await device.sync([waiting, deleted(note)])).saved_items).toMatchObject([{ uuid: note.uuid }])
  expect((await device.sync([waiting])).saved_items).toMatchObject([{ uuid: waiting.uuid }])
})

it('counts tombstones and every field, and still takes the deletion of what it never had', async () => {
  const device = await server.register()
  await setQuota(device, 10_000)
  const tombstones = times(50, () => deleted(aNote({ key_system_identifier: 'k'.repeat(500) })))
  expect((await device.sync(tombstones)).saved_items).toHaveLength(50)
  expect(await server.query('SELECT uuid FROM items WHERE user_uuid = ?', [device.userUuid])).toHaveLength(10)
  expect(await trySync(device, [aNote()])).toMatchObject(FULL)
  await device.save(aNote({ content_type: 'SN|ItemsKey' }))
})

it('lets the oldest revisions give way, and only as many as it must', async () => {
  const device = await server.register()
  const first = await device.save(aNote(text(100)))
  let note = await device.save(aNote(text(100)))
  for (let count = 0; count < 12; count++) note = await device.save(edited(note, text(100)))
  const history = await historyOf(device, note)
  expect([await historyOf(device, first), history.length]).toEqual([[], 8])
  expect(Date.parse(history[0].created_at)).toBe(Date.parse(note.updated_at))

  await setQuota(device, 300_000)
  await device.save(edited(note, text(100)))
  expect(await historyOf(device, note)).toHaveLength(8)
})

it('gives a duplicate no history at the cost of another', async () => {
  const device = await server.register()
  let note = await device.save(aNote(text(100)))
  for (let count = 0; count < 4; count++) note = await device.save(edited(note, text(100)))
  const duplicate = await device.save(aNote({ ...text(100), duplicate_of: note.uuid }))
  expect([(await historyOf(device, note)).length, (await historyOf(device, duplicate)).length]).toEqual([5, 3])
})

it('holds when saves overlap', async () => {
  const devices = await server.signedInDevices(8)
  const answers = await Promise.all(devices.map((device) => trySync(device, [aNote(text(300))])))
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(3)
})

it('counts a vault against its owner, also for a note that is moved in', async () => {
  const [owner, member] = [await server.register(), await server.register()]
  const vault = await TestVault.create(owner)
  await vault.add(member)
  const [shared, own] = [await member.save(vault.aNote(text(700))), await member.save(aNote(text(500)))]
  await owner.syncAll()
  expect(await trySync(owner, [aNote(text(500))])).toMatchObject(FULL)
  expect((await trySync(member, [edited(own, { ...vault.fields, ...text(500) })])).data.error.message).toMatch(/owner/)
  await member.save(deleted(shared))
  await member.save(edited(own, { ...vault.fields, ...text(500) }))
})

it("never lets a member's save cost the owner's own history", async () => {
  const [owner, member] = [await server.register(), await server.register()]
  const vault = await TestVault.create(owner)
  await vault.add(member)
  const note = await owner.save(edited(await owner.save(aNote(text(50))), text(50)))
  await member.save(vault.aNote(text(950)))
  expect(await historyOf(owner, note)).toHaveLength(2)
})

it('does not charge a survivor for what a vault held when it passed', async () => {
  const [owner, survivor] = [await server.register(), await server.register()]
  const vault = await TestVault.create(owner)
  await vault.designate(await vault.add(survivor, 'read'))
  await owner.save(vault.aNote(text(1000)))
  await server.admin('DELETE', `/admin/api/users/${owner.userUuid}`)
  await eventually(async () => expect((await accountOf(survivor)).items).toBe(1))
  await survivor.save(aNote(text(1000)))
})

it('takes a quota of its own by command, and goes back to the default', async () => {
  const { device } = await aFullAccount()
  const command = async (size) => (await server.command(['users', 'notes-quota', device.email, size])).stdout
  expect(await command('unlimited')).toContain('of unlimited for notes')
  await device.save(aNote(text(2000)))
  expect(await command('default')).toContain('of 1 MiB for notes')
  expect(await trySync(device, [aNote()])).toMatchObject(FULL)
})

it('leaves an account that came with more than the default its history, and room to go on', async () => {
  const device = await server.register()
  await setQuota(device, -1)
  const note = await device.save(aNote(text(1500)))
  await server.query('UPDATE note_usage SET brought = item_cost + revision_cost WHERE scope_uuid = ?', [
    device.userUuid,
  ])
  const { notesBytes, notesQuotaBytes } = (await setQuota(device, null)).data
  expect(notesQuotaBytes).toBe(notesBytes + MIB)
  await device.save(aNote(text(400)))
  expect(await historyOf(device, note)).toHaveLength(1)
})

describe('more than one transaction holds', () => {
  async function withoutLimit() {
    const device = await server.register()
    await setQuota(device, -1)
    return device
  }

  it('is saved whole, and not sent back', async () => {
    const device = await withoutLimit()
    const other = await server.signIn(device)
    await device.sync()
    const notes = [...times(1200, () => aNote({ content_type: 'Tag' })), ...times(3, () => aNote(text(2500)))]
    expect((await device.sync(notes)).saved_items.map(({ uuid }) => uuid)).toEqual(notes.map(({ uuid }) => uuid))
    expect(await device.syncAll()).toEqual([])
    expect(await other.syncAll({ limit: 300, content_type: 'Note' })).toHaveLength(3)
  })

  it('of a history is removed after its note', async () => {
    const device = await withoutLimit()
    let note = await device.save(aNote(text(1500)))
    for (let count = 0; count < 4; count++) note = await device.save(edited(note, text(1500)))
    await device.save(deleted(note))
    await eventually(async () => expect(await historyOf(device, note)).toEqual([]))
  })

  it('of a history leaves a vault with its note, and is shared by each duplicate', async () => {
    const [owner, member] = [await withoutLimit(), await server.register()]
    const vault = await TestVault.create(owner)
    await vault.add(member)
    const { uuid } = aNote()
    // The oldest API overwrites blindly.
    const edits = times(1200, () => vault.aNote({ uuid }))
    const { saved_items } = (await owner.request('POST', '/v1/items', { items: edits })).data
    const note = await owner.save(edited(saved_items.at(-1), { shared_vault_uuid: null, key_system_identifier: null }))
    await eventually(async () => expect(await historyOf(member, note)).toEqual([]))
    const duplicates = (await owner.sync(times(5, () => aNote({ duplicate_of: uuid })))).saved_items
    expect(await historyOf(owner, duplicates.at(-1))).toHaveLength(1202)
  })

  it('of a vault passes to its owner, and is deleted with it', async () => {
    const [owner, member] = [await withoutLimit(), await server.register()]
    const vault = await TestVault.create(owner)
    await vault.add(member)
    await member.sync(times(1100, () => vault.aNote()))
    await server.admin('DELETE', `/admin/api/users/${member.userUuid}`)
    const authorsIn = (table) =>
      server.query(`SELECT DISTINCT user_uuid FROM ${table} WHERE scope_uuid = ?`, [vault.uuid])
    await eventually(async () => expect(await authorsIn('revisions')).toEqual([{ user_uuid: owner.userUuid }]))
    expect(await authorsIn('items')).toEqual([{ user_uuid: owner.userUuid }])

    await owner.syncAll({ limit: 300 })
    expect((await owner.request('DELETE', vault.path)).status).toBe(200)
    expect((await owner.syncAll({ limit: 300 })).map((item) => item.deleted)).toEqual(Array(1100).fill(true))
  })
})
