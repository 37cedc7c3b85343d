import { join } from 'node:path'
import {
  aCertificate,
  aNote,
  anAuthority,
  anInstallation,
  cleanUpLater,
  eventually,
  expectEverydayUse,
  expectOneSentence,
  hasPrograms,
  installMariaDb,
  installMysql,
  installRedis,
  queryDatabase,
  scratchFolder,
  startServer,
} from '@notewarden/testing'

jest.setTimeout(180_000)

const PROGRAMS = ['mysql-8.4/mysqld', 'mysql-9/mysqld', 'mariadbd', 'redis-server']
const withServers = hasPrograms('MySQL', PROGRAMS) ? describe : describe.skip

/** Loopback, in a spelling that the server does not take for it. */
const ELSEWHERE = '127.1'

async function started(installing) {
  const installed = await installing
  cleanUpLater(() => installed.daemon.remove())
  await installed.daemon.start()
  return installed
}

async function expectRefusal(settings, sentence) {
  const { notewarden } = await anInstallation()
  expectOneSentence(await notewarden('run', settings), sentence)
  expect((await notewarden('doctor', settings)).stdout).toMatch(new RegExp(`FAIL +Database.*${sentence.source}`))
}

async function expectToWork(settings) {
  const server = await startServer(settings)
  await expectEverydayUse(server)
  const backup = await server.command(['backup', scratchFolder()])
  expect(backup).toMatchObject({ code: 0, stdout: expect.stringContaining('1 accounts, 2 items') })
  await server.stop()
  return server
}

/** An empty database, and a user with no other rights. */
async function aUser({ sql, settings }, name, demands = '') {
  await sql(
    `CREATE DATABASE ${name}; CREATE USER ${name} IDENTIFIED BY 'made up' ${demands}; GRANT ALL ON ${name}.* TO ${name}`,
  )
  return { ...settings, DB_DATABASE: name, DB_USERNAME: name, DB_PASSWORD: 'made up' }
}

withServers.each(['mysql-8.4', 'mysql-9'])('a stock %s', (version) => {
  let mysql
  beforeAll(async () => void (mysql = await started(installMysql(version))))
  afterAll(() => mysql.daemon.remove())

  it('is set up at the first start, and is found again after its own restart', async () => {
    const server = await startServer(await aUser(mysql, 'stock'))
    await expectEverydayUse(server)
    await mysql.daemon.kill()
    await mysql.daemon.start()
    await expectEverydayUse(server)
    expect((await server.command(['doctor'])).stdout).not.toMatch(/(FAIL|warn) +Database/)
    await server.stop()
  })

  it.each([16_382, 0])('saves and edits a full batch of notes with %d prepared statements allowed', async (allowed) => {
    await mysql.sql(`SET GLOBAL max_prepared_stmt_count = ${allowed}`)
    const server = await startServer(await aUser(mysql, `batch_${allowed}`))
    const device = await server.register()
    const { saved_items } = await device.sync(Array.from({ length: 160 }, () => aNote()))
    const edits = saved_items.map((item, index) => aNote({ ...item, content: `004:'\\"\0🍋 ${index}` }))
    const edited = (await device.sync(edits)).saved_items.map((item, at) => ({ ...item, content: edits[at].content }))
    expect(edited).toHaveLength(160)
    expect(await (await server.signIn(device)).syncAll()).toMatchObject(edited)
    await server.stop()
    await mysql.sql('SET GLOBAL max_prepared_stmt_count = DEFAULT')
  })

  it('is backed up and restored with an empty cache of passwords', async () => {
    const [server, file] = [await startServer(await aUser(mysql, 'saved')), join(scratchFolder(), 'backup.tar')]
    const device = await server.register()
    const note = await device.save(aNote())
    await server.stop()
    for (const command of ['backup', 'restore']) {
      await mysql.sql('FLUSH PRIVILEGES')
      expect(await server.command([command, file])).toMatchObject({ code: 0 })
    }
    await server.restart()
    expect(await (await server.signIn(device)).syncAll()).toMatchObject([note])
    await server.stop()
  })

  it('gets TLS by itself under a name that could be another machine', async () => {
    const { stdout } = await (await anInstallation()).notewarden('doctor', { ...mysql.settings, DB_HOST: ELSEWHERE })
    expect(stdout).toMatch(/ok +Database +TLSv1\.\d, but the certificate is not checked/)
  })

  it('is reached through its socket file', async () => {
    await expectToWork({ ...(await aUser(mysql, 'socket')), DB_HOST: mysql.socket, DB_PORT: '1' })
  })

  it('gets TLS where the user needs it, and checks its own certificate when told the authority', async () => {
    const settings = await aUser(mysql, 'encrypted', 'REQUIRE SSL')
    const server = await expectToWork(settings)
    const { stdout } = await server.command(['doctor'], { DB_TLS_CA_FILE: join(mysql.dataFolder, 'ca.pem') })
    expect(stdout).toMatch(/ok +Database +TLSv1\.\d, with a checked certificate/)
    await expectRefusal({ ...settings, DB_TLS_CA_FILE: aCertificate().certFile }, /set DB_TLS_CA_FILE to the authority/)
  })
})

withServers('MySQL', () => {
  const authority = anAuthority()
  let mysql
  beforeAll(async () => {
    const { certFile, keyFile } = authority.issue('IP:127.0.0.1')
    const tls = [`--ssl-ca=${authority.certFile}`, `--ssl-cert=${certFile}`, `--ssl-key=${keyFile}`]
    mysql = await started(installMysql('mysql-8.4', [...tls, '--require-secure-transport=ON']))
  })
  afterAll(() => mysql.daemon.remove())

  it('may have an authority of its own, and demand a certificate from us', async () => {
    const client = authority.issue()
    const settings = { ...(await aUser(mysql, 'mutual', 'REQUIRE X509')), DB_TLS_CA_FILE: authority.certFile }
    await expectRefusal(settings, /DB_TLS_CERT_FILE/)
    const whole = { ...settings, DB_TLS_CERT_FILE: client.certFile, DB_TLS_KEY_FILE: client.keyFile }
    const server = await expectToWork(whole)
    await expectRefusal({ ...whole, DB_HOST: 'localhost' }, /a name in that certificate/)
    expect((await server.command(['doctor'], { DB_HOST: 'localhost', DB_TLS: 'verify-ca' })).stdout).toMatch(
      /ok +Database +MySQL/,
    )
  })

  it.each([
    ['untrusted', '', { DB_TLS: 'verify' }, /set DB_TLS_CA_FILE/],
    ['plain', '', { DB_TLS: 'off' }, /remove DB_TLS=off/],
    ['mistyped', '', { DB_PASSWORD: 'wrong' }, /check DB_USERNAME and DB_PASSWORD/],
    ['expired', 'PASSWORD EXPIRE', {}, /has expired/],
    ['locked', 'ACCOUNT LOCK', {}, /ACCOUNT UNLOCK/],
    ['elsewhere', '', { DB_DATABASE: 'other' }, /grant it to DB_USERNAME/],
  ])('names the fix for a user that is %s', async (name, demands, wrong, sentence) => {
    await expectRefusal({ ...(await aUser(mysql, name, demands)), ...wrong }, sentence)
  })

  it('names a missing right and a read-only server, without a stack trace', async () => {
    const settings = await aUser(mysql, 'limited')
    const { notewarden } = await anInstallation()
    await mysql.sql('REVOKE CREATE ON limited.* FROM limited')
    expectOneSentence(await notewarden('run', settings), /grant all privileges/)
    await mysql.sql('GRANT ALL ON limited.* TO limited')
    const server = await startServer(settings)
    const device = await server.register()
    await mysql.sql('REVOKE INSERT ON limited.* FROM limited')
    expect((await server.command(['doctor'])).stdout).toMatch(/FAIL +Database.*INSERT.*grant all/)
    await mysql.sql('GRANT ALL ON limited.* TO limited; SET GLOBAL read_only = 1')
    await expect(device.save(aNote())).rejects.toThrow('503')
    expect((await server.command(['doctor'])).stdout).toMatch(/warn +Database.*read-only/)
    await mysql.sql('SET GLOBAL read_only = 0; DROP TABLE limited.items')
    await expect(device.save(aNote())).rejects.toThrow('500')
    await eventually(() => expect(server.log()).toMatch(/turn read_only off[^]*1146.*restore a backup/))
    expect(server.log()).not.toMatch(/ at .*\.js:\d/)
    await server.stop()
  })

  it('refuses a binary log of statements by name', async () => {
    await mysql.sql("SET GLOBAL binlog_format = 'STATEMENT'")
    await expectRefusal(await aUser(mysql, 'statements'), /binlog_format.*ROW/).finally(() =>
      mysql.sql("SET GLOBAL binlog_format = 'ROW'"),
    )
  })

  it.each([
    ['one process', 1],
    ['the services', 3],
  ])('lets %s wait for one of %i connections', async (shape, limit) => {
    const settings = await aUser(mysql, `few${limit}`, `WITH MAX_USER_CONNECTIONS ${limit}`)
    const redis = shape === 'the services' ? (await started(installRedis())).settings : {}
    const server = await startServer({ ...settings, ...redis })
    const devices = await Promise.all(Array.from({ length: 8 }, () => server.register()))
    for (let round = 0; round < 5; round++) await Promise.all(devices.map((device) => device.save(aNote())))
    await expectEverydayUse(server)
    expect(server.log()).toMatch(/wait for a free connection.*DB_POOL_SIZE/)
    expect((await server.command(['backup'])).code).toBe(0)
    await server.stop()
  })

  it('opens no more connections than DB_POOL_SIZE', async () => {
    const server = await startServer({ ...(await aUser(mysql, 'pooled')), DB_POOL_SIZE: '2' })
    await Promise.all(Array.from({ length: 12 }, () => server.register()))
    expect(await mysql.sql("SELECT id FROM information_schema.processlist WHERE user = 'pooled'")).toHaveLength(2)
    await server.stop()
  })
})

withServers('a server with other defaults', () => {
  const ODD = [
    '--character-set-server=latin1',
    '--collation-server=latin1_swedish_ci',
    '--init-connect=SET NAMES latin1, sql_safe_updates = 1, sql_select_limit = 1, max_join_size = 1; SET SESSION TRANSACTION READ ONLY',
    '--sql-mode=ANSI,NO_BACKSLASH_ESCAPES,PAD_CHAR_TO_FULL_LENGTH',
    '--autocommit=0',
    '--completion-type=RELEASE',
    '--transaction-isolation=SERIALIZABLE',
    '--default-storage-engine=MyISAM',
    '--innodb-default-row-format=compact',
    '--default-time-zone=+05:30',
    '--wait-timeout=1',
  ]

  it('works as MySQL', async () => {
    const mysql = await started(
      installMysql('mysql-9', [...ODD, '--sql-require-primary-key=ON', '--max-execution-time=1']),
    )
    await expectToWork(await aUser(mysql, 'odd'))
    await mysql.daemon.remove()
  })

  it('works as MariaDB', async () => {
    const { daemon, settings } = await started(installMariaDb([...ODD, '--skip-character-set-client-handshake']))
    // The first lines are not run for a user with all rights.
    await queryDatabase(settings, "GRANT ALL ON notewarden.* TO odd@'127.0.0.1' IDENTIFIED BY 'made up'")
    // It has no TLS, so this is also the way back to a plain connection.
    await expectToWork({ ...settings, DB_HOST: ELSEWHERE, DB_USERNAME: 'odd', DB_PASSWORD: 'made up' })
    await expectRefusal({ ...settings, DB_HOST: `127.0.0.1,${ELSEWHERE}` }, /is no Galera node.*DB_REPLICA_HOST/)
    await daemon.remove()
  })
})

withServers('a replica', () => {
  it('serves revisions, and the primary does when it lags or is down', async () => {
    const replicating = (id) => [`--server-id=${id}`, '--gtid-mode=ON', '--enforce-gtid-consistency=ON']
    const [primary, replica] = await Promise.all(
      [1, 2].map((id) => started(installMysql('mysql-8.4', replicating(id)))),
    )
    const { DB_PORT, DB_PASSWORD } = primary.settings
    await replica.sql(`CHANGE REPLICATION SOURCE TO SOURCE_HOST = '127.0.0.1', SOURCE_PORT = ${DB_PORT}, SOURCE_USER = 'tests',
      SOURCE_PASSWORD = '${DB_PASSWORD}', SOURCE_AUTO_POSITION = 1, SOURCE_SSL = 1; START REPLICA; SET GLOBAL super_read_only = 1`)
    const server = await startServer({
      ...(await aUser(primary, 'copied')),
      DB_REPLICA_HOST: `127.0.0.1:${replica.settings.DB_PORT}`,
    })
    const device = await server.register()
    async function expectHistoryOf({ uuid, content }) {
      const [revision] = (await device.request('GET', `/v2/items/${uuid}/revisions`)).data.revisions
      expect((await device.request('GET', `/v2/items/${uuid}/revisions/${revision.uuid}`)).data.revision.content).toBe(
        content,
      )
    }
    const replicaLine = async () => /.* Replica .*/.exec((await server.command(['doctor'])).stdout)[0]

    const first = await device.save(aNote())
    await eventually(
      async () => expect(await replica.sql('SELECT uuid FROM copied.revision_bodies')).toHaveLength(1),
      60,
    )
    await expectHistoryOf(first)
    expect(await replica.sql("SELECT id FROM information_schema.processlist WHERE user = 'copied'")).toHaveLength(1)
    expect(await replicaLine()).toMatch(/^ok/)

    await replica.sql('STOP REPLICA')
    server.advanceClock(600)
    await expectHistoryOf(await device.save(aNote()))
    expect(await replicaLine()).toMatch(/^warn.*behind/)

    await replica.daemon.kill()
    await expectHistoryOf(first)
    expect(await replicaLine()).toMatch(/^warn.*DB_REPLICA_HOST/)
  })
})
