import { aNote, cleanUpLater, installMariaDb, queryDatabase, startServer } from '@notewarden/testing'

// A second server that the test fills by hand stands for a replica, and shows who answered.
it('reads only the content of revisions from the replica, and only when it has it', async () => {
  const { daemon, settings: replica } = await installMariaDb()
  cleanUpLater(() => daemon.remove())
  await daemon.start()
  const server = await startServer({ DB_REPLICA_HOST: `${replica.DB_HOST}:${replica.DB_PORT}` })
  const { DB_DATABASE, DB_USERNAME, DB_HOST, DB_PASSWORD } = server.settings
  const [table] = await server.query('SHOW CREATE TABLE revision_bodies')
  await queryDatabase(replica, 'CREATE DATABASE ??', [DB_DATABASE])
  await queryDatabase({ ...replica, DB_DATABASE }, table['Create Table'])
  await queryDatabase(replica, 'ALTER USER ?@? IDENTIFIED BY ?', [DB_USERNAME, DB_HOST, DB_PASSWORD])

  const device = await server.register()
  const note = await device.save(aNote())
  const [{ uuid }] = (await device.request('GET', `/v2/items/${note.uuid}/revisions`)).data.revisions
  const read = (reader) => reader.request('GET', `/v2/items/${note.uuid}/revisions/${uuid}`)
  expect((await read(device)).data.revision.content).toBe(note.content)

  const [body] = await server.query('SELECT * FROM revision_bodies')
  const copied = { ...body, content: 'from the replica' }
  await queryDatabase(
    { ...replica, DB_DATABASE, DB_PASSWORD },
    'INSERT INTO revision_bodies (uuid, content) VALUES (?, ?)',
    [copied.uuid, copied.content],
  )
  expect((await read(device)).data.revision.content).toBe(copied.content)
  expect((await read(await server.register())).status).toBe(400)

  await daemon.kill()
  expect((await read(device)).data.revision.content).toBe(note.content)
  expect((await server.request('GET', '/healthcheck')).status).toBe(200)
})
