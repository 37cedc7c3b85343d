import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { connectDatabase, createLogger, loadSettings, openDatabase } from '@notewarden/platform'
import {
  API,
  GALERA_PROGRAMS,
  LOOPBACK,
  aNote,
  cleanUpLater,
  eventually,
  expectCluster,
  expectEverydayUse,
  freePort,
  hasPrograms,
  installRedis,
  queryDatabase,
  scratchFolder,
  startGalera,
  startServer,
  withDatabase,
} from '@notewarden/testing'
import { chooseStories, playStories } from '@notewarden/testing/dist/model/stories'

jest.setTimeout(240_000)

const withGalera = hasPrograms('Galera', [...GALERA_PROGRAMS, 'redis-server']) ? describe : describe.skip
const stories = chooseStories(1, 10)

const logger = createLogger({ level: 'error', part: 'test', toConsole: true })
const settingsOf = (environment) => loadSettings({ home: scratchFolder(), environment }).settings

let nodes

/** The tests' own statements go to the last node, which nothing kills. */
const through = (DB_HOST, more) => ({ ...nodes[2].settings, DB_HOST, ...more })
const listOf = (some) => some.map(({ address }) => address).join(', ')

async function aServer(settings) {
  const server = await startServer(settings)
  server.query = (sql, values) =>
    withDatabase({ ...nodes[2].settings, DB_DATABASE: settings.DB_DATABASE }, async (query) => {
      await query('SET SESSION wsrep_sync_wait = 1')
      return query(sql, values)
    })
  return server
}

async function aDatabase() {
  const DB_DATABASE = `test_${randomUUID().slice(0, 8)}`
  await queryDatabase(nodes[2].settings, `CREATE DATABASE ${DB_DATABASE}`)
  return { DB_DATABASE }
}

/** Leads each connection to the next node, so that one server writes on all of them at once. */
async function aBalancer() {
  let turn = 0
  const balancer = createServer(function relay(client) {
    const node = connect(nodes[turn++ % nodes.length].ports.sql, LOOPBACK)
    node.once('error', () => relay(client))
    node.once('connect', () => {
      const sever = () => [client, node].forEach((socket) => socket.destroy())
      node.removeAllListeners('error')
      for (const socket of [client, node]) socket.setNoDelay().on('error', sever).on('close', sever)
      client.pipe(node).pipe(client)
    })
  }).listen(0, LOOPBACK)
  await once(balancer, 'listening')
  cleanUpLater(() => balancer.close())
  return `${LOOPBACK}:${balancer.address().port}`
}

async function commitsOn(node) {
  const [{ Value }] = await queryDatabase(node.settings, "SHOW STATUS LIKE 'wsrep_local_commits'")
  return Number(Value)
}

withGalera('a Galera cluster of three', () => {
  let everyday

  beforeAll(async () => {
    nodes = await startGalera()
    everyday = await aServer(through(listOf(nodes), await aDatabase()))
  })

  it('is migrated once by parts that start together and prefer different nodes', async () => {
    const database = await aDatabase()
    let runs = 0
    async function up() {
      runs++
      await sleep(500)
    }
    const schema = { entities: [], migrations: [{ name: 'Slow1800000000000', up }] }
    const starts = [nodes, nodes.toReversed()].map((order) =>
      openDatabase(settingsOf(through(listOf(order), database)), [schema], logger),
    )
    for (const opened of await Promise.all(starts)) await opened.close()
    expect(runs).toBe(1)
  })

  it('carries everyday use and a backup, and doctor names each node', async () => {
    await expectEverydayUse(everyday)
    const backup = await everyday.command(['backup', scratchFolder()])
    expect(backup).toMatchObject({ code: 0, stdout: expect.stringContaining('1 accounts, 2 items') })
    const { stdout } = await everyday.command(['doctor'])
    for (const { address } of nodes) expect(stdout).toMatch(`${address} is in step with a cluster of 3.`)
  })

  it('is not listed together with another cluster', async () => {
    const [unrelated] = await startGalera(1, nodes[0].settings)
    const dead = await Promise.all([1, 2, 3, 4].map(async () => `${LOOPBACK}:${await freePort()}`))
    const settings = settingsOf(through([unrelated.address, nodes[2].address, ...dead].join()))
    await expect(openDatabase(settings, [], logger)).rejects.toThrow('are two different clusters')
    await unrelated.kill()
  })

  describe('a lock on a row that is not changed', () => {
    const names = { table: 'names', primaryKey: ['a', 'b'], columns: { a: 'name', b: 'name' } }
    let databases

    beforeAll(async () => {
      const database = await aDatabase()
      await withDatabase({ ...nodes[2].settings, ...database }, async (query) => {
        await query('CREATE TABLE numbers (id VARCHAR(9) PRIMARY KEY, number BIGINT NOT NULL)')
        await query('CREATE TABLE names (a VARCHAR(9), b VARCHAR(9), PRIMARY KEY (a, b))')
        await query('CREATE TABLE tickets (id VARCHAR(36) PRIMARY KEY, kind VARCHAR(99), number BIGINT)')
        await query("INSERT INTO numbers VALUES ('one', 7)")
        await query("INSERT INTO names VALUES ('one', 'two'), ('one', 'three')")
      })
      databases = await Promise.all(
        nodes.slice(0, 2).map((node) => connectDatabase(settingsOf({ ...node.settings, ...database }), logger)),
      )
    })
    afterAll(() => Promise.all(databases.map((database) => database.close())))

    it.each([
      ['with a number', (locking) => locking.get(`SELECT id FROM numbers WHERE id = 'one' ${locking.forUpdate}`)],
      ['without one', (locking) => locking.all(`SELECT * FROM names WHERE b = 'two' ${locking.forUpdate}`)],
      ['by an insert', (locking) => locking.insert(names, [{ a: 'one', b: 'two' }], 'keep')],
    ])('holds across the nodes: %s', async (kind, lock) => {
      let haveRead = 0
      const drawTicket = (database) =>
        database.transaction(async (transaction) => {
          await lock(transaction)
          const drawn = await transaction.all('SELECT id FROM tickets WHERE kind = ?', [kind])
          haveRead++
          await eventually(() => expect(haveRead).toBeGreaterThanOrEqual(2))
          await transaction.run('INSERT INTO tickets VALUES (?, ?, ?)', [randomUUID(), kind, drawn.length + 1])
          return drawn.length + 1
        })
      expect((await Promise.all(databases.map(drawTicket))).sort()).toEqual([1, 2])
      expect(await databases[0].all('SELECT * FROM numbers')).toEqual([{ id: 'one', number: 7 }])
      expect(await databases[0].all('SELECT b FROM names ORDER BY b')).toEqual([{ b: 'three' }, { b: 'two' }])
    })
  })

  it('refuses a revoked session on a node that has not yet applied the revocation', async () => {
    const phone = await everyday.register()
    await phone.sync()
    const answer = await withDatabase(nodes[0].settings, async (lagging) => {
      // Otherwise the server would take the node for one that is out of step, and leave it.
      await everyday.restart({ DB_HOST: nodes[0].address })
      await phone.sync()
      await lagging('FLUSH TABLES WITH READ LOCK')
      await everyday.query('UPDATE sessions SET revoked_at = 1 WHERE uuid = ?', [phone.sessionUuid])
      const request = phone.request('POST', '/v1/items', { api: API, sync_token: phone.syncToken })
      await Promise.race([request, sleep(500)])
      await lagging('UNLOCK TABLES')
      return request
    })
    expect(answer).toMatchObject({ status: 401, data: { error: { tag: 'revoked-session' } } })
    await everyday.stop()
  })

  it(
    `loses and skips nothing while a node is killed, in ${stories.runs} stories from seed ${stories.seed}`,
    async () => {
      const redis = await installRedis()
      cleanUpLater(() => redis.daemon.remove())
      await redis.daemon.start()
      const servers = await Promise.all([
        aServer(through(listOf(nodes), { ...redis.settings, ...(await aDatabase()) })),
        aServer(through(await aBalancer(), await aDatabase())),
      ])
      const [victim, ...survivors] = nodes
      for (let story = 0; story < stories.runs; story++) {
        // One seed brings both to the same step, where they wait for each other.
        let ready = 0
        const mishap = {
          prepare() {
            ready++
            return eventually(() => expect(ready).toBe(servers.length), 120)
          },
          strike: () => victim.kill(),
          mend: () => expectCluster(survivors),
        }
        await Promise.all(servers.map((server) => playStories(server, { runs: 1, seed: stories.seed + story }, mishap)))
        await victim.join(survivors)
        await expectCluster(nodes)
      }
      expect(servers[0].log()).toMatch(`The database node ${victim.address} fails`)

      await servers[1].stop()
      const phone = await servers[0].register()
      await eventually(async () => {
        const before = await commitsOn(victim)
        await phone.save(aNote())
        expect(await commitsOn(victim)).toBeGreaterThan(before)
      })
      await servers[0].stop()
    },
    120_000 + stories.runs * 120_000,
  )

  it('answers every sync when a node falls silent, and never goes back to it as a cluster of its own', async () => {
    const [victim, ...survivors] = nodes
    await everyday.restart({ DB_HOST: listOf(nodes) })
    const [phone, laptop] = await everyday.signedInDevices(2)
    const notes = [await phone.save(aNote())]
    async function expectNodesUp(...states) {
      const lines = String((await everyday.admin('GET', '/metrics')).body).match(/^notewarden_database_node_up.*/gm)
      expect(lines).toEqual(
        nodes.map(({ address }, at) => `notewarden_database_node_up{node="${address}"} ${states[at]}`),
      )
    }
    await eventually(() => expectNodesUp(1, 1, 1))

    victim.freeze()
    notes.push(await phone.save(aNote()))
    expect(everyday.log()).toMatch(`Using ${survivors[0].address}.`)
    await eventually(() => expectNodesUp(0, 1, 1))

    await victim.kill()
    await victim.join([])
    await eventually(() => expect(everyday.log()).toMatch(`${victim.address} is a cluster of its own`))
    await eventually(() => expectNodesUp(0, 1, 1))
    notes.push(await phone.save(aNote()))
    expect((await laptop.syncAll()).map(({ uuid }) => uuid)).toEqual(notes.map(({ uuid }) => uuid))
    expect((await everyday.command(['doctor'])).stdout).toMatch(`${victim.address} is in a cluster of 1, and`)

    await Promise.all(survivors.map((node) => node.kill()))
    expect(await laptop.request('POST', '/v1/items', { api: API })).toMatchObject({ status: 503 })
  })
})
