import { randomBytes, randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { SHARE_SIZES } from '@notewarden/protocol'
import {
  aSharedCopy,
  bytesUsed,
  eventually,
  fileTicket,
  scratchFolder,
  shareLink,
  uploadFile,
  useServer,
} from '@notewarden/testing'

const server = useServer()
const PATH = '/v1/share-links'
const anId = () => randomBytes(16).toString('hex')

async function visit(id) {
  const response = await fetch(`${server.url}/v1/shared/${id}`)
  const content = Buffer.from(await response.arrayBuffer()).toString('base64')
  const varying = /^(date|content-length|x-request-id)$/
  const headers = [...response.headers].map(([name, value]) => (varying.test(name) ? name : `${name}: ${value}`))
  return { status: response.status, headers, content, size: Buffer.byteLength(content, 'base64') }
}

async function aLink(fields) {
  const [owner, copy] = [await server.register(), aSharedCopy()]
  return { owner, copy, id: await shareLink(owner, { ...copy, ...fields }) }
}

async function expectDecoy(id, real) {
  const decoy = await visit(id)
  expect([decoy.status, decoy.headers]).toEqual([200, real.headers])
  expect(decoy.content).not.toBe(real.content)
  expect(SHARE_SIZES).toContain(decoy.size)
  expect((await visit(id)).content).toBe(decoy.content)
}

it('serves a copy, follows a replacement made from the newest version, and answers a decoy once revoked', async () => {
  const { owner, copy, id } = await aLink({ id: 'f'.repeat(32) })
  expect(id).not.toBe('f'.repeat(32))
  expect((await visit(id)).content).toBe(copy.content)
  const next = aSharedCopy(SHARE_SIZES.at(-1))
  expect((await owner.request('PUT', `${PATH}/${id}`, { ...next, version: 1 })).status).toBe(200)
  expect((await owner.request('PUT', `${PATH}/${id}`, { ...copy, version: 1 })).status).toBe(409)
  const real = await visit(id)
  expect(real.content === next.content).toBe(true)
  expect((await owner.request('GET', PATH)).data.links).toMatchObject([{ id, version: 2, size: real.size }])
  await owner.request('DELETE', `${PATH}/${id}`)
  await expectDecoy(id, real)
  await expectDecoy(anId(), real)
})

it('gives decoys several sizes, and bytes of their own', async () => {
  const decoys = []
  for (let count = 0; count < 40; count++) decoys.push(await visit(anId()))
  expect(new Set(decoys.map(({ size }) => size)).size).toBeGreaterThan(1)
  expect(new Set(decoys.map(({ content }) => content.slice(0, 20))).size).toBe(40)
})

it("answers for another account's link as for none", async () => {
  const [{ id }, stranger] = [await aLink(), await server.register()]
  for (const method of ['PUT', 'DELETE']) {
    const ask = async (target) =>
      (await stranger.request(method, `${PATH}/${target}`, { ...aSharedCopy(), version: 7 })).data
    expect(await ask(id)).toEqual(await ask(anId()))
  }
})

it('refuses malformed ids, unpadded copies and an end in the past', async () => {
  const { owner, id } = await aLink()
  for (const text of [`${id}0`, `${id}%20`, id.slice(1), 'F'.repeat(32), '%00'])
    expect((await visit(text)).status).toBe(400)
  const faults = [
    aSharedCopy(4097),
    aSharedCopy(0),
    { content: '*'.repeat(5464) },
    { expires_at: '2001-01-01T00:00:00Z' },
  ]
  for (const fault of faults)
    expect((await owner.request('POST', PATH, { ...aSharedCopy(), ...fault })).status).toBe(400)
})

it('shares nothing of a disabled account', async () => {
  const { owner, id } = await aLink()
  const real = await visit(id)
  await server.admin('POST', `/admin/api/users/${owner.email}/disable`)
  await expectDecoy(id, real)
  await server.admin('POST', `/admin/api/users/${owner.email}/enable`)
  expect(await visit(id)).toEqual(real)
})

it('counts links and files against one quota, and always lets a copy shrink', async () => {
  const owner = await server.register()
  const setLimit = (uploadBytesLimit) =>
    server.admin('PUT', `/admin/api/users/${owner.email}/subscription`, { plan: 'PRO_PLAN', uploadBytesLimit })
  await setLimit(22_000)
  await uploadFile(owner, Buffer.alloc(3000))
  const id = await shareLink(owner, aSharedCopy(16_384))
  expect(await bytesUsed(owner)).toBe(19_384)
  expect((await owner.request('POST', PATH, aSharedCopy())).data.error.tag).toBe('no-space')
  await expect(uploadFile(owner, Buffer.alloc(3000))).rejects.toThrow(/quota/)
  await setLimit(1)
  expect((await owner.request('PUT', `${PATH}/${id}`, { ...aSharedCopy(), version: 1 })).status).toBe(200)
  expect((await owner.request('PUT', `${PATH}/${id}`, { ...aSharedCopy(16_384), version: 2 })).status).toBe(400)
})

it('stops at 200 links, also when they come at once', async () => {
  const [owner, statuses] = [await server.register(), []]
  for (let round = 0; round < 7; round++) {
    const answers = await Promise.all(Array.from({ length: 30 }, () => owner.request('POST', PATH, aSharedCopy())))
    statuses.push(...answers.map(({ status }) => status))
  }
  expect([200, 400].map((wanted) => statuses.filter((status) => status === wanted).length)).toEqual([200, 10])
})

it('brings links and the same decoys back from a backup', async () => {
  const [{ owner, id }, unknown, file] = [await aLink(), anId(), join(scratchFolder(), 'backup.tar')]
  const before = [await visit(id), await visit(unknown)]
  await server.command(['backup', file])
  await owner.request('DELETE', `${PATH}/${id}`)
  await server.stop()
  await server.command(['restore', file])
  await server.restart()
  expect([await visit(id), await visit(unknown)]).toEqual(before)
})

it('ends a link on time, and sweeps it away', async () => {
  const { owner, id } = await aLink({ expires_at: new Date(Date.now() + 600_000).toISOString() })
  const real = await visit(id)
  server.advanceClock(2 * 3600)
  await expectDecoy(id, real)
  expect([(await owner.request('GET', PATH)).data.links, await bytesUsed(owner)]).toEqual([[], 0])
  await eventually(async () => expect(await server.query('SELECT id FROM share_links WHERE id = ?', [id])).toEqual([]))
})

it('limits the bytes that an address may fetch', async () => {
  const id = await shareLink(await server.register(), aSharedCopy(SHARE_SIZES.at(-1)))
  await server.restart({ RATE_LIMITS: 'true' })
  const statuses = []
  for (let count = 0; count < 17; count++) statuses.push((await visit(id)).status)
  expect([...statuses, (await visit(anId())).status]).toEqual([...Array(16).fill(200), 429, 429])
})

it('serves and takes nothing with SHARE_LINKS=false, and still lets an owner revoke', async () => {
  const { owner, id } = await aLink()
  await server.restart({ SHARE_LINKS: 'false' })
  expect([(await visit(id)).status, (await owner.request('POST', PATH, aSharedCopy())).status]).toEqual([404, 404])
  expect((await owner.request('GET', PATH)).data).toMatchObject({ enabled: false, links: [{ id }] })
  expect((await owner.request('DELETE', `${PATH}/${id}`)).status).toBe(204)
})

it('serves a visitor while others do not read their answers', async () => {
  await server.restart({ SHARE_LINKS: '', RATE_LIMITS: 'false' })
  const { id } = await aLink(aSharedCopy(SHARE_SIZES.at(-1)))
  const idlers = await Promise.all(Array.from({ length: 8 }, () => fetch(`${server.url}/v1/shared/${id}`)))
  expect(await visit(id)).toMatchObject({ status: 200, size: SHARE_SIZES.at(-1) })
  for (const { body } of idlers) await body.cancel()
})

it('holds the quota when an upload and a new link overlap', async () => {
  for (let round = 0; round < 5; round++) {
    const owner = await server.register()
    await server.admin('PUT', `/admin/api/users/${owner.email}/quota`, { bytes: 6000 })
    const ticket = await fileTicket(owner, 'write', randomUUID(), 4000)
    await ticket.open()
    const answers = await Promise.all([ticket.chunk(1, Buffer.alloc(4000)), owner.request('POST', PATH, aSharedCopy())])
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400])
  }
})
