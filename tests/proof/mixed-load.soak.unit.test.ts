import { randomBytes, randomInt } from 'node:crypto'
import { readFileSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { TestSocket, aNote, dataOf, downloadFile, edited, fileTicket, uploadFile, useServer } from '@notewarden/testing'

const MINUTES = Number(process.env.SOAK_MINUTES ?? 20)
const SAMPLES = 240
const ACCOUNTS = 10
const NOTES = 200

/** By how much the last quarter of the run may lie above the second. The first is the warm-up. */
const MAY_GROW = { memoryMiB: 8, openFiles: 3, writeAheadLogMiB: 1 }

const server = useServer()

const pick = (list) => list[randomInt(list.length)]
const someText = () => `004:${randomBytes(randomInt(200, 4000)).toString('base64')}`
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

async function anAccount() {
  const [writer, reader] = await server.signedInDevices(2)
  const notes = Array.from({ length: NOTES }, () => aNote({ content: someText() }))
  const { saved_items } = await writer.sync(notes)
  const versions = saved_items.map((saved) => ({ ...notes.find(({ uuid }) => uuid === saved.uuid), ...saved }))
  return { writer, reader, notes: versions, socket: await TestSocket.of(reader) }
}

async function edit({ writer, notes }) {
  const index = randomInt(NOTES)
  notes[index] = await writer.save(edited(notes[index], { content: someText() }))
}

async function visit({ writer }, work) {
  const device = await server.signIn(writer)
  await work(device)
  expect((await device.request('POST', '/v1/logout')).status).toBe(204)
}

async function syncFromNothing(device) {
  // A note that is edited meanwhile comes twice, or with the next sync.
  const items = [...(await device.syncAll()), ...(await device.syncAll())]
  expect(new Set(items.map(({ uuid }) => uuid)).size).toBe(NOTES)
}

async function attachAndRemove({ writer }) {
  const bytes = randomBytes(randomInt(1000, 1_000_000))
  const name = await uploadFile(writer, bytes, undefined, 300_000)
  expect((await downloadFile(writer, name)).equals(bytes)).toBe(true)
  dataOf(await (await fileTicket(writer, 'delete', name)).request('DELETE', ''), 'Deleting the file')
}

async function reconnect(account) {
  const { socket, closed } = account.socket
  // Half of them vanish without a goodbye, as a phone does.
  if (randomInt(2) === 0) socket.close()
  else socket.terminate()
  await closed
  account.socket = await TestSocket.of(account.reader)
  await account.socket.roundTrip()
}

/** The pause in milliseconds, and the work. */
const LOAD = {
  edits: [100, edit],
  polls: [70, ({ reader }) => reader.syncAll()],
  firstSyncs: [5000, (account) => visit(account, syncFromNothing)],
  signIns: [1500, (account) => visit(account, async () => undefined)],
  files: [4000, attachAndRemove],
  websockets: [500, reconnect],
}

function measure() {
  const status = readFileSync(`/proc/${server.pid}/status`, 'utf8')
  return {
    memoryMiB: Number(/VmRSS:\s*(\d+)/.exec(status)[1]) / 1024,
    openFiles: readdirSync(`/proc/${server.pid}/fd`).length,
    writeAheadLogMiB: statSync(join(server.dataDir, 'notewarden.sqlite-wal')).size / 2 ** 20,
  }
}

it(
  `keeps memory, open files and the write-ahead log level through ${MINUTES} minutes of mixed load`,
  async () => {
    const accounts = []
    while (accounts.length < ACCOUNTS) accounts.push(await anAccount())
    const done = Object.fromEntries(Object.keys(LOAD).map((name) => [name, 0]))
    const samples = []
    let isRunning = true

    async function repeat([name, [pause, work]]) {
      for (; isRunning && samples.length < SAMPLES; done[name]++)
        await Promise.all([work(pick(accounts)), sleep(pause)])
    }
    async function watch() {
      while (isRunning && samples.length < SAMPLES) {
        await sleep((MINUTES * 60_000) / SAMPLES)
        if (samples.push(measure()) % 12 === 0) {
          process.stderr.write(`${(100 * samples.length) / SAMPLES}% ${JSON.stringify(samples.at(-1))}\n`)
        }
      }
    }
    await Promise.all([watch(), ...Object.entries(LOAD).map(repeat)]).finally(() => (isRunning = false))

    const grown = Object.entries(MAY_GROW).filter(([name, allowance]) => {
      const quarters = [0, 1, 2, 3].map((quarter) =>
        median(samples.slice((quarter * SAMPLES) / 4, ((quarter + 1) * SAMPLES) / 4).map((sample) => sample[name])),
      )
      process.stderr.write(`${name}, the median of each quarter: ${quarters.map((value) => value.toFixed(1))}\n`)
      return quarters[3] - quarters[1] > allowance
    })
    process.stderr.write(`${JSON.stringify(done)}\n`)
    expect(grown).toEqual([])
    for (const { writer, notes } of accounts) {
      const contents = (items) => Object.fromEntries(items.map(({ uuid, content }) => [uuid, content]))
      expect(contents(await (await server.signIn(writer)).syncAll())).toEqual(contents(notes))
    }
  },
  (MINUTES + 5) * 60_000,
)
