import { randomBytes, randomInt } from 'node:crypto'
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  aNote,
  currentShape,
  downloadFile,
  edited,
  isConnectionCut,
  scratchFolder,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const ROUNDS = process.env.SOAK ? { load: 140, migration: 30, backup: 30 } : { load: 2, migration: 1, backup: 2 }
const TIMEOUT = process.env.SOAK ? 30 * 60_000 : 120_000

const isSqlite = currentShape().database === 'sqlite'

const server = useServer()
const writers = []
const files = []

const contents = (items) => Object.fromEntries([...items].map(({ uuid, content }) => [uuid, content]))

/** Each batch rewrites the same ten notes and adds one. */
async function write(writer) {
  writer.inDoubt = [...[...writer.notes.values()].slice(0, 10).map((note) => edited(note)), aNote()]
  const { saved_items } = await writer.device.sync(writer.inDoubt)
  expect(saved_items).toHaveLength(writer.inDoubt.length)
  for (const note of writer.inDoubt) {
    writer.notes.set(note.uuid, { ...note, ...saved_items.find(({ uuid }) => uuid === note.uuid) })
  }
  writer.inDoubt = []
}

async function attach() {
  const bytes = randomBytes(20_000)
  files.push({ bytes, name: await uploadFile(writers[0].device, bytes, undefined, 8000) })
}

/** Resolves when the server has been killed. */
function load() {
  const repeat = async (work) => {
    try {
      for (;;) await work()
    } catch (error) {
      if (!isConnectionCut(error)) throw error
    }
  }
  return Promise.all([repeat(attach), ...writers.map((writer) => repeat(() => write(writer)))])
}

async function expectFiles(expected) {
  for (const { name, bytes } of expected) expect((await downloadFile(writers[0].device, name)).equals(bytes)).toBe(true)
}

/** As a second device sees it, with the token that it had before the kill. */
async function restartAndExpectNothingLost() {
  await server.restart()
  for (const writer of writers) {
    const { notes, reader, received, inDoubt } = writer
    for (const item of await reader.syncAll()) received.set(item.uuid, item)
    const landed = inDoubt.filter(({ uuid, content }) => received.get(uuid)?.content === content)
    expect([0, inDoubt.length]).toContain(landed.length)
    for (const { uuid } of landed) notes.set(uuid, received.get(uuid))
    writer.inDoubt = []
    expect(contents(received.values())).toEqual(contents(notes.values()))
  }
  await expectFiles(files.slice(-3))
}

async function until(condition) {
  const deadline = performance.now() + 30_000
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`It never happened: ${condition}\n${server.log().slice(-2000)}`)
    await sleep(1)
  }
}

/** A kill that comes too late is checked too, but does not count. The next one then comes sooner. */
async function untilHit(rounds, attempt) {
  let window = 100
  for (let hits = 0, misses = 0; hits < rounds;) {
    const isHit = await attempt(Math.random() * window, hits)
    window *= isHit ? 1.1 : 0.5
    if (isHit) hits++
    else expect(++misses).toBeLessThan(rounds + 10)
  }
}

async function tables() {
  const listing = isSqlite
    ? "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
    : 'SHOW TABLES'
  return (await server.query(listing)).map((row) => Object.values(row)[0]).sort()
}

const countRows = async (table) => (await server.query(`SELECT COUNT(*) AS total FROM ${table}`))[0].total

/** Makes the database that of an older release: it has the notes, but lacks every table that is still empty. */
async function undoMigrations() {
  for (const table of await tables()) if ((await countRows(table)) === 0) await server.query(`DROP TABLE ${table}`)
  await server.query("DELETE FROM notewarden_migrations WHERE name NOT LIKE '%1797840000000'")
}

beforeAll(async () => {
  while (writers.length < 3) {
    const [device, reader] = await server.signedInDevices(2)
    writers.push({ device, reader, notes: new Map(), received: new Map(), inDoubt: [] })
  }
  while (files.length < 10) await Promise.all([attach(), ...writers.map(write)])
})

it(
  `keeps what it acknowledged, and no half of a batch, through ${ROUNDS.load} kills under load`,
  async () => {
    for (let round = 0; round < ROUNDS.load; round++) {
      await Promise.all([load(), sleep(randomInt(250)).then(() => server.kill())])
      await restartAndExpectNothingLost()
    }
  },
  TIMEOUT,
)

it(
  `finishes a migration after each of ${ROUNDS.migration} kills in the middle of it`,
  async () => {
    const [allTables, allMigrations] = [await tables(), await countRows('notewarden_migrations')]
    await untilHit(ROUNDS.migration, async (delay, round) => {
      await Promise.all([load(), sleep(50).then(() => server.kill())])
      await undoMigrations()
      const logged = server.log().length
      const start = server.restart().catch(() => undefined)
      const stage = isSqlite && round % 3 === 2 ? 'Keeping a copy' : 'Upgrading the database'
      await until(() => server.log().includes(stage, logged))
      await sleep(delay)
      await Promise.all([server.kill(), start])
      const isHit = (await countRows('notewarden_migrations')) < allMigrations

      await restartAndExpectNothingLost()
      expect([await tables(), await countRows('notewarden_migrations')]).toEqual([allTables, allMigrations])
      return isHit
    })
  },
  TIMEOUT,
)

it(
  `leaves a whole backup or none, through ${ROUNDS.backup} kills during one`,
  async () => {
    const folder = scratchFolder()
    const path = join(folder, 'notes.tar')
    const findDraft = () => readdirSync(folder).find((name) => name.endsWith('.partial'))
    await untilHit(ROUNDS.backup, async (delay, round) => {
      for (const name of readdirSync(folder)) rmSync(join(folder, name))
      const [busy, backup] = [load(), server.command(['backup', path])]
      await until(() => findDraft() !== undefined || existsSync(path))
      await sleep(delay)
      const draft = findDraft()
      // In every other round the backup outlives the server.
      const killsBackup = draft !== undefined && round % 2 === 0
      if (killsBackup) process.kill(Number(draft.split('.').at(-2)), 'SIGKILL')
      await Promise.all([server.kill(), busy])

      await restartAndExpectNothingLost()
      const { code } = await backup
      if (!killsBackup) expect([code, existsSync(path)]).toEqual([0, true])
      if (existsSync(path)) expect(await server.command(['restore', '--check', path])).toMatchObject({ code: 0 })
      return draft !== undefined
    })
  },
  TIMEOUT,
)

it(
  'still has every note and file in a sound database',
  async () => {
    for (const { device, notes } of writers) {
      expect(contents(await (await server.signIn(device)).syncAll())).toEqual(contents(notes.values()))
    }
    await expectFiles(files)
    if (isSqlite) expect(await server.query('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }])
  },
  TIMEOUT,
)
