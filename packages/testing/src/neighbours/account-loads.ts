// What one account can do with many requests, or with what it has stored.
import { randomUUID } from 'node:crypto'
import type { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { API, type Device } from '../device'
import { eventually } from '../eventually'
import { fileTicket, uploadFile } from '../files'
import { aNote, deleted, type Upload } from '../items'
import { TestSocket } from '../sockets'
import type { TestServer } from '../test-server'
import { TestVault } from '../vaults'
import { begin, exchange, from, silentConnection } from './exchange'

/** The building up is part of the load. */
type AccountLoad = (device: Device, server: TestServer) => Promise<unknown>

const STALL_MILLISECONDS = 3000
const ACCEPTING_MILLISECONDS = 500
const AT_ONCE = 250
const FRAMES = { ping: 0x89, firstFragment: 0x01, nextFragment: 0x00 }
const MASKED = 0x80

function times<Value>(count: number, make: (index: number) => Value): Value[] {
  return Array.from({ length: count }, (_, index) => make(index))
}

async function repeat(count: number, step: () => Promise<unknown>, atOnce = 1): Promise<void> {
  let left = count
  await Promise.all(
    times(atOnce, async () => {
      while (left > 0) {
        left--
        await step()
      }
    }),
  )
}

async function saveAll(device: Device, items: readonly Upload[]): Promise<Upload[]> {
  const { saved_items } = await device.sync(items)
  if (saved_items.length !== items.length) throw new Error(`Only ${saved_items.length} of ${items.length} were saved.`)
  return saved_items
}

async function stall(opening: Promise<{ destroy(): unknown }>[]): Promise<void> {
  const open = await Promise.all(opening)
  await sleep(STALL_MILLISECONDS)
  for (const connection of open) connection.destroy()
}

/** All are accepted first, so that the server finds everything in one turn. */
async function sendTogether(url: string, texts: readonly string[]): Promise<void> {
  const open = await Promise.all(texts.map(() => silentConnection(url)))
  await sleep(ACCEPTING_MILLISECONDS)
  open.forEach((connection, index) => connection.write(texts[index] ?? ''))
  await stall(open.map((connection) => Promise.resolve(connection)))
}

async function allSocketsOf(device: Device, server: TestServer): Promise<TestSocket[]> {
  const sockets: TestSocket[] = []
  await repeat(8, async () => {
    const session = await server.signIn(device)
    await repeat(32, async () => sockets.push(await TestSocket.of(session)))
  })
  return sockets
}

function untilFewer(server: TestServer, table: string, scope: string, count: number): Promise<void> {
  return eventually(async () => {
    await sleep(200)
    const rows = await server.query(`SELECT uuid FROM ${table} WHERE scope_uuid = ? LIMIT ${count}`, [scope])
    if (rows.length === count) throw new Error(`There are still ${table}.`)
  }, 600)
}

/** The oldest API overwrites blindly, and a text that shrinks by half leaves a revision. */
function growHistory(device: Device, note: Upload, edits: number): Promise<unknown> {
  const items = times(edits, (index) => ({ ...note, content: 'x'.repeat(index % 2 === 0 ? 100 : 1) }))
  return exchange(device.url, from(device, 'POST', '/v1/items', { items }))
}

export const ACCOUNT_LOADS: Record<string, AccountLoad> = {
  async 'deleting duplicates that inherit 300,000 revisions'(device, server) {
    const { uuid } = aNote()
    await growHistory(device, aNote({ uuid }), 400)
    const duplicates: Upload[] = []
    const more = (): Upload[] => times(100, () => aNote({ duplicate_of: uuid }))
    await repeat(15, async () => duplicates.push(...(await saveAll(device, more()))))
    await saveAll(device, duplicates.map(deleted))
    await untilFewer(server, 'revisions', device.userUuid, 500)
  },

  async 'listing a history of 20,000 revisions'(device) {
    const { uuid } = aNote()
    await repeat(4, () => growHistory(device, aNote({ uuid }), 10_000))
    await repeat(40, () => exchange(device.url, from(device, 'GET', `/v2/items/${uuid}/revisions`)), 40)
  },

  async 'a flooded inbox'(device, server) {
    const message = { recipient_uuid: device.userUuid, encrypted_message: '\u0001'.repeat(170_000) }
    await repeat(10, async () => {
      const wire = from(await server.register(), 'POST', '/v1/messages', message)
      for (let status = 200; status === 200;) status = (await exchange(device.url, wire)).status
    })
    await device.syncAll()
    await repeat(20, () => exchange(device.url, from(device, 'GET', '/v1/messages')), 20)
  },

  async 'notes of 15 MB: saved, left unread and deleted'(device) {
    const content = 'a'.repeat(15_000_000)
    const notes: Upload[] = []
    await repeat(10, async () => notes.push(...(await saveAll(device, [aNote({ content })]))))
    await stall(times(12, () => begin(device.url, from(device, 'POST', '/v1/items', { api: API }))))
    await saveAll(device, notes.map(deleted))
  },

  async '100,000 notes: saved, fetched, checked and deleted'(device, server) {
    const content = 'a'.repeat(1500)
    await repeat(100, () =>
      saveAll(
        device,
        times(1000, () => aNote({ content })),
      ),
    )
    const fetched = await (await server.signIn(device)).syncAll({ limit: 300 })
    if (fetched.length !== 100_000) throw new Error(`${fetched.length} notes were fetched.`)
    const checks = [
      from(device, 'POST', '/v1/items/check-integrity', {}),
      from(device, 'POST', '/items/sync', { api: API, compute_integrity: true, content_type: 'Tag' }),
    ]
    for (const wire of checks) await repeat(8, () => exchange(device.url, wire), 8)
    await server.admin('DELETE', `/admin/api/users/${device.userUuid}`)
    await untilFewer(server, 'items', device.userUuid, 1)
  },

  async 'deleting a vault of 20,000 notes'(device) {
    const vault = await TestVault.create(device)
    await repeat(4, () =>
      saveAll(
        device,
        times(5000, () => vault.aNote()),
      ),
    )
    await device.request('DELETE', vault.path)
  },

  async 'first syncs at once, with 1,000 vaults'(device) {
    await repeat(1000, () => TestVault.create(device))
    await repeat(50, () => exchange(device.url, from(device, 'POST', '/v1/items', { api: API })), 50)
  },

  async 'listing 1,000 sessions, many times at once'(device, server) {
    const headers = { 'user-agent': `Mozilla/5.0 ${'(a/1 '.repeat(100)}` }
    await repeat(990, () => server.signIn(device, {}, headers), 4)
    await repeat(50, () => exchange(device.url, from(device, 'GET', '/sessions')), 50)
  },

  async 'a flood of sign-in challenges'(device) {
    const ask = (): Promise<unknown> =>
      exchange(device.url, from(device, 'POST', '/v2/login-params', { code_challenge: randomUUID() }))
    await repeat(12_000, ask, AT_ONCE)
  },

  async 'saves at once, more than it may have'(device) {
    const save = (): Promise<unknown> =>
      exchange(device.url, from(device, 'POST', '/v1/items', { api: API, items: times(100, () => aNote()) }))
    await repeat(600, save, 300)
  },

  async 'a chunk of 256 MB, and downloads that stall'(device) {
    const file = await uploadFile(device, Buffer.alloc(256_000_000), randomUUID(), Infinity)
    const headers = { 'x-valet-token': (await fileTicket(device, 'read', file)).token, range: 'bytes=0-' }
    await stall(times(100, () => begin(device.url, { method: 'GET', path: '/v1/files', headers, body: '' })))
  },

  async 'bodies that stall'({ url, token }) {
    const head = `POST /v1/items HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${token}\r\nContent-Length: 50000000\r\n\r\n`
    await stall(times(AT_ONCE, () => silentConnection(url, head + ' '.repeat(1_000_000))))
  },

  async 'pipelined requests that are never read'({ url }) {
    const asking = (count: number): string => 'GET /openapi.json HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(count)
    await sendTogether(
      url,
      times(500, (index) => asking(index % 2 === 0 ? 100 : 1500)),
    )
  },

  async 'bodies in tiny chunks'({ url, token }) {
    const head = `POST /v1/items HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${token}\r\nTransfer-Encoding: chunked\r\n\r\n`
    for (const size of [1, 512]) {
      const chunk = `${size.toString(16)}\r\n${' '.repeat(size)}\r\n`
      const chunked = (bytes: number): string => head + chunk.repeat(bytes / chunk.length)
      await sendTogether(url, [chunked(6_000_000)])
      await sendTogether(
        url,
        times(AT_ONCE, () => chunked(60_000)),
      )
    }
  },

  async 'websockets that send empty frames'(device, server) {
    const frame = (firstByte: number): Buffer => Buffer.from([firstByte, MASKED, 0, 0, 0, 0])
    const many = (firstByte: number): Buffer[] => times(10_000, () => frame(firstByte))
    const floods = [many(FRAMES.ping), [frame(FRAMES.firstFragment), ...many(FRAMES.nextFragment)]]
    for (const flood of floods.map((frames) => Buffer.concat(frames))) {
      const sockets = await allSocketsOf(device, server)
      // The library would make each frame by itself, more slowly than the server reads them.
      const wires = sockets.map(({ socket }) => (socket as unknown as { _socket: Socket })._socket)
      for (const wire of wires) wire.write(flood)
      await stall(wires.map((wire) => Promise.resolve(wire)))
      await sleep(ACCEPTING_MILLISECONDS)
    }
  },

  async 'websockets that read nothing'(device, server) {
    const sockets = await allSocketsOf(device, server)
    for (const { socket } of sockets) socket.pause()
    const message = { recipient_uuid: device.userUuid, replaceability_identifier: 'one' }
    for (const length of [500_000, 30_000]) {
      const wire = from(device, 'POST', '/v1/messages', { ...message, encrypted_message: 'a'.repeat(length) })
      await repeat(200, () => exchange(device.url, wire), 8)
    }
    for (const { socket } of sockets) socket.terminate()
  },
}
