import {
  TestVault,
  aNote,
  currentShape,
  deleted,
  downloadFile,
  edited,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const server = useServer({ LOG_LEVEL: 'debug', DB_DEBUG_LEVEL: 'query' })

/** Recurring jobs read whole tables on purpose, so only what is logged during `work` counts. */
async function statementsDuring(work) {
  const start = server.log().length
  await work()
  const lines = server
    .log()
    .slice(start)
    .matchAll(/ debug \[(?!.*-worker\])[\w-]+\] (?:\\u000a|\s)*((?:SELECT|UPDATE|DELETE) .*)/g)
  return [...new Set([...lines].map(([, statement]) => statement.replaceAll('\\u000a', ' ')))]
}

async function scannedTables(statement) {
  const bound = statement.replace(/(LIMIT|OFFSET) \?/g, '$1 1')
  if (currentShape().database === 'mysql') {
    const plan = await server.query(`EXPLAIN ${bound.replaceAll('?', "'1'")}`)
    // On tables this small the optimiser may prefer a scan, so what counts is that it had no key to choose.
    return plan
      .filter(({ type, possible_keys }) => ['ALL', 'index'].includes(type) && possible_keys === null)
      .map(({ table }) => table)
  }
  const asRun = bound.replaceAll('IN (?)', 'IN (SELECT value FROM json_each(?))')
  const plan = await server.query(`EXPLAIN QUERY PLAN ${asRun}`, Array(asRun.split('?').length - 1).fill('[]'))
  return plan.flatMap(({ detail }) => /^SCAN (?!json_each)(\w+)/.exec(detail)?.[1] ?? [])
}

it('scans no table to sign in, sync, read history or move a file', async () => {
  const [device, member] = [await server.register(), await server.register()]
  const vault = await TestVault.create(device)
  await vault.add(member)
  await device.sync(Array.from({ length: 300 }, () => aNote()))

  // The first sync with a token reads, once for the life of the process, whether the server was ever restored.
  await device.sync()

  const statements = await statementsDuring(async () => {
    const second = await server.signIn(device)
    const note = await device.save(edited(await device.save(aNote())))
    await member.save(edited(await device.save(vault.aNote())))
    await second.sync([aNote({ duplicate_of: note.uuid })])
    await second.syncAll()
    await second.sync([edited(note, { updated_at_timestamp: 1 })])
    await second.request('POST', '/v1/items/check-integrity', {})
    const path = `/v2/items/${note.uuid}/revisions`
    await second.request('GET', `${path}/${(await second.request('GET', path)).data.revisions[0].uuid}`)
    await second.save(deleted(note))
    await downloadFile(device, await uploadFile(device, Buffer.from('bytes')))
    await device.syncAll()
  })

  for (const table of ['sessions', 'clocks', 'items', 'revisions', 'vault_members', 'notifications', 'file_parts']) {
    expect(statements).toContainEqual(expect.stringContaining(`FROM ${table} `))
  }
  const scans = []
  for (const statement of statements)
    for (const table of await scannedTables(statement)) scans.push(`${table}: ${statement}`)
  expect(scans).toEqual([])
  expect(await scannedTables('SELECT * FROM items WHERE duplicate_of = ?')).toEqual(['items'])
})
