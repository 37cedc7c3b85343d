import {
  TestVault,
  aNote,
  currentShape,
  edited,
  eventually,
  expectExactUsage,
  useServer,
  withDatabase,
} from '@notewarden/testing'

const server = useServer({ LOG_LEVEL: 'debug', DB_DEBUG_LEVEL: 'query' })
const onMysql = currentShape().database === 'mysql' ? it : it.skip
let writers

beforeAll(async () => {
  const devices = await Promise.all(Array.from({ length: 12 }, () => server.register()))
  writers = await Promise.all(devices.map(async (device) => ({ device, note: await device.save(aNote()) })))
})

async function edit(writer, length = 200) {
  writer.note = await writer.device.save(edited(writer.note, { content: 'x'.repeat(length) }))
}

/** The log arrives apart from the answers, so a statement that nothing else makes marks its end. */
async function statementsDuring(work) {
  async function mark() {
    const count = () => server.log().split('FROM share_links').length
    const before = count()
    await writers[0].device.request('GET', '/v1/share-links')
    await eventually(() => expect(count()).toBeGreaterThan(before))
    return server.log().length
  }
  const start = await mark()
  await work()
  const end = await mark()
  const lines = server.log().slice(start, end).split('\n')
  return lines.filter((line) => / debug \[(server|syncing-server|auth)\]/.test(line) && !line.includes('outbox'))
}

it('answers an idle poll with one statement', async () => {
  const { device } = writers[0]
  await device.syncAll()
  await device.sync()
  const statements = await statementsDuring(() => device.sync())
  const ofMark = await statementsDuring(() => undefined)
  expect(statements.length - ofMark.length).toBe(1)
})

it('judges the session of each poll by itself, also when they come together', async () => {
  const ended = await server.signIn(writers[0].device)
  await ended.request('POST', '/v1/logout')
  const devices = [ended, ...writers.map(({ device }) => device)]
  const poll = (device) => device.request('POST', '/v1/items', { api: '20200115', items: [] })
  for (let round = 0; round < 10; round++) {
    const [refused, ...answers] = await Promise.all(devices.map(poll))
    expect(refused.status).toBe(401)
    expect(answers.map(({ data }) => data.retrieved_items.map(({ uuid }) => uuid))).toEqual(
      writers.map(({ note }) => [note.uuid]),
    )
  }
})

it('lets edits that wait together share their statements, and keeps each account apart', async () => {
  const rounds = 10
  const statements = await statementsDuring(async () => {
    for (let round = 0; round < rounds; round++) {
      await Promise.all(writers.map((writer, index) => edit(writer, 200 + ((index * round) % 7))))
    }
  })
  const groups = statements.filter((line) => line.includes('SELECT * FROM clocks')).length
  expect(groups).toBeGreaterThanOrEqual(rounds)
  expect(groups).toBeLessThan(rounds * writers.length)
  for (const { device, note } of writers) {
    expect(await device.syncAll()).toEqual([])
    expect(await (await server.signIn(device)).syncAll()).toMatchObject([{ uuid: note.uuid, content: note.content }])
  }
  await expectExactUsage(server)
})

it('judges each save of a group by itself', async () => {
  const [stale, thief, mover, member, ...others] = writers
  const vault = await TestVault.create(mover.device)
  await vault.add(member.device)
  const shared = await mover.device.save(vault.aNote())
  await member.device.syncAll()
  const [ofStale, ofThief] = await Promise.all([
    stale.device.sync([edited(stale.note, { updated_at_timestamp: 1 })]),
    thief.device.sync([edited(others[0].note)]),
    mover.device.save(edited(shared, { shared_vault_uuid: null, key_system_identifier: null })),
    ...others.map((writer) => edit(writer)),
  ])
  expect(ofStale.conflicts).toMatchObject([{ type: 'sync_conflict', server_item: { content: stale.note.content } }])
  expect(ofThief.conflicts.map(({ type, server_item }) => [type, server_item])).toEqual([['uuid_conflict', undefined]])
  expect((await member.device.sync()).notifications).toMatchObject([{ type: 'shared_vault_item_removed' }])
})

it('fails only the save that the database refuses', async () => {
  const refusal =
    currentShape().database === 'mysql'
      ? "FOR EACH ROW IF NEW.content = 'refused' THEN SIGNAL SQLSTATE '45000'; END IF"
      : "WHEN NEW.content = 'refused' BEGIN SELECT RAISE(ABORT, 'refused'); END"
  await server.query(`CREATE TRIGGER refuse BEFORE INSERT ON items ${refusal}`)
  const [faulty, ...others] = writers
  for (let round = 0; round < 5; round++) {
    const edits = others.map((writer) => edit(writer))
    const items = [edited(faulty.note, { content: 'refused' })]
    const [answer] = await Promise.all([
      faulty.device.request('POST', '/v1/items', { api: '20200115', items }),
      ...edits,
    ])
    expect(answer.status).toBe(500)
  }
  await server.query('DROP TRIGGER refuse')
  await expectExactUsage(server)
})

onMysql('goes on with the others while the clock of one account is held', async () => {
  const [held, ...others] = writers
  await withDatabase(server.settings, async (query) => {
    await query('BEGIN')
    await query('SELECT * FROM clocks WHERE user_uuid = ? FOR UPDATE', [held.device.userUuid])
    let isSaved = false
    const waiting = edit(held).then(() => (isSaved = true))
    for (let round = 0; round < 3; round++) await Promise.all(others.map((writer) => edit(writer)))
    expect(isSaved).toBe(false)
    await query('COMMIT')
    await waiting
  })
})
