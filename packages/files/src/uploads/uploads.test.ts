import { randomBytes, randomUUID } from 'node:crypto'
import { join } from 'node:path'
import {
  FileTicket,
  askForValetToken,
  bytesUsed,
  downloadFile,
  eventually,
  fileTicket,
  filesIn,
  canRunS3Tests,
  startS3,
  startServer,
  uploadFile,
} from '@notewarden/testing'
import { begin as beginRequest, exchange } from '@notewarden/testing/dist/neighbours/exchange'

describe.each(canRunS3Tests() ? ['a folder', 'S3'] : ['a folder'])('files in %s', (store) => {
  let server, s3
  beforeAll(async () => {
    s3 = store === 'S3' ? await startS3() : undefined
    server = await startServer(s3?.settings)
  })
  afterAll(() => server.kill())

  const blobsOf = async (...uploadIds) =>
    ((await s3?.keys()) ?? filesIn(join(server.dataDir, 'uploads'))).filter((key) =>
      uploadIds.includes(key.split('/')[0]),
    )
  const grant = (device, plan) =>
    server.admin('PUT', `/admin/api/users/${device.email}/subscription`, { plan: 'PRO_PLAN', ...plan })
  async function begin(device, size, id = randomUUID()) {
    const ticket = await fileTicket(device, 'write', id, size)
    return { id, ticket, uploadId: (await ticket.open()).body.uploadId }
  }

  it('returns exactly the range that is asked for, across chunks', async () => {
    const [device, bytes] = [await server.register(), randomBytes(2500)]
    const ticket = await fileTicket(device, 'read', await uploadFile(device, bytes, undefined, 1000))
    for (const [headers, start, end] of [
      [{ range: 'bytes=900-', 'x-chunk-size': '1200' }, 900, 2099],
      [{ range: 'bytes=2000-', 'x-chunk-size': '1000' }, 2000, 2499],
      [{ range: 'bytes=0-9' }, 0, 9],
      [{ range: 'bytes=-5' }, 2495, 2499],
    ]) {
      expect(await ticket.request('GET', '', headers)).toMatchObject({
        status: 206,
        headers: { 'content-range': `bytes ${start}-${end}/2500` },
        body: bytes.subarray(start, end + 1),
      })
    }
    expect((await ticket.request('GET', '', { range: 'bytes=2500-' })).status).toBe(416)
    expect((await ticket.request('GET', '')).status).toBe(400)
  })

  it('takes a chunk larger than an S3 part', async () => {
    const [device, bytes] = [await server.register(), randomBytes(7_000_000)]
    expect(bytes.equals(await downloadFile(device, await uploadFile(device, bytes, undefined, bytes.length)))).toBe(
      true,
    )
  })

  it('shows a file only when it is whole, and counts a repeated chunk once', async () => {
    const device = await server.register()
    const { id, ticket, uploadId } = await begin(device, 6)
    for (const [number, text] of [
      [1, 'xx'],
      [3, 'ef'],
      [1, 'ab'],
    ])
      await ticket.chunk(number, Buffer.from(text))
    expect((await ticket.close()).body.error.message).toMatch(/missing/)
    await expect(downloadFile(device, id)).rejects.toThrow(/no such file/)
    await ticket.chunk(2, Buffer.from('cd'))
    expect([(await ticket.close()).status, (await ticket.close()).status]).toEqual([200, 200])
    expect([String(await downloadFile(device, id)), await bytesUsed(device), (await blobsOf(uploadId)).length]).toEqual(
      ['abcdef', 6, 3],
    )
  })

  it('replaces a file, and deletes it any number of times', async () => {
    const device = await server.register()
    const { id, ticket, uploadId } = await begin(device, 100)
    await ticket.chunk(1, randomBytes(100))
    await ticket.close()
    await uploadFile(device, Buffer.from('new'), id)
    expect([String(await downloadFile(device, id)), await bytesUsed(device)]).toEqual(['new', 3])
    await eventually(async () => expect(await blobsOf(uploadId)).toEqual([]))
    const remover = await fileTicket(device, 'delete', id)
    expect([(await remover.request('DELETE', '')).status, (await remover.request('DELETE', '')).status]).toEqual([
      200, 200,
    ])
    expect(await bytesUsed(device)).toBe(0)
  })

  it('allows what encryption adds to each chunk, and no more', async () => {
    const { ticket, uploadId } = await begin(await server.register(), 0)
    const statuses = []
    for (const [id, size] of [
      [1, 18],
      [1, 0],
      [0, 17],
      [1, 17],
    ])
      statuses.push((await ticket.chunk(id, randomBytes(size))).status)
    expect([statuses, (await blobsOf(uploadId)).length]).toEqual([[400, 400, 400, 200], 1])
  })

  it('counts an open upload, until it has stalled and another needs its room', async () => {
    const device = await server.register()
    await grant(device, { uploadBytesLimit: 1000 })
    const { ticket, uploadId } = await begin(device, 900)
    await ticket.chunk(1, randomBytes(800))
    expect((await askForValetToken(device, 'write', randomUUID(), 900)).data.error.message).toMatch(
      /800 bytes of them by unfinished/,
    )
    expect((await server.admin('GET', `/admin/api/users/${device.email}`)).data.fileBytes).toBe(800)
    server.advanceClock(11 * 60)
    await uploadFile(device, randomBytes(900))
    expect(await blobsOf(uploadId)).toEqual([])
  })

  it('counts chunks, however small they are', async () => {
    const device = await server.register()
    await grant(device, { uploadBytesLimit: 1000 })
    await uploadFile(device, randomBytes(1))
    await server.query('UPDATE files SET chunks = 2000 WHERE space_uuid = ?', [device.userUuid])
    expect((await askForValetToken(device, 'write', randomUUID(), 1)).data.error.message).toMatch(/holds 2000 chunks/)
  })

  it('serves others while an account stalls all the downloads that it may have', async () => {
    // Larger than what the buffers of every socket on the way can take.
    const [staller, other] = [await server.register(), await server.register()]
    const { token } = await fileTicket(
      staller,
      'read',
      await uploadFile(staller, Buffer.alloc(60_000_000), undefined, 6e7),
    )
    const download = {
      method: 'GET',
      path: '/v1/files',
      headers: { 'x-valet-token': token, range: 'bytes=0-' },
      body: '',
    }
    const stalled = await Promise.all(Array.from({ length: 64 }, () => beginRequest(server.url, download)))
    expect(await exchange(server.url, download)).toMatchObject({
      status: 429,
      beginning: expect.stringContaining('64 downloads'),
    })
    expect(String(await downloadFile(other, await uploadFile(other, Buffer.from('bytes'))))).toBe('bytes')
    for (const answer of stalled) answer.destroy()
    await eventually(async () => expect((await exchange(server.url, download)).status).toBe(206))
  })

  it('holds the quota when uploads overlap, and leaves nothing of the refused', async () => {
    const device = await server.register()
    await grant(device, { uploadBytesLimit: 1000 })
    const uploads = await Promise.all(Array.from({ length: 10 }, () => begin(device, 250)))
    const answers = await Promise.all(uploads.map(({ ticket }) => ticket.chunk(1, randomBytes(250))))
    await Promise.all(uploads.map(({ ticket }) => ticket.close()))
    expect(answers.filter(({ body }) => body.error?.tag === 'no-space')).toHaveLength(6)
    expect([await bytesUsed(device), (await blobsOf(...uploads.map(({ uploadId }) => uploadId))).length]).toEqual([
      1000, 4,
    ])
    expect(await askForValetToken(device, 'write', randomUUID(), 1)).toMatchObject({
      status: 400,
      data: { error: { message: expect.stringMatching(/quota/) } },
    })
  })

  it('lets an ended plan read and delete, but not write', async () => {
    const device = await server.register()
    const id = await uploadFile(device, Buffer.from('kept'))
    await grant(device, { endsAt: '2020-01-01' })
    await expect(uploadFile(device, Buffer.from('more'))).rejects.toThrow(/400.*plan has ended/)
    expect(String(await downloadFile(device, id))).toBe('kept')
    expect((await (await fileTicket(device, 'delete', id)).request('DELETE', '')).status).toBe(200)
  })

  it('keeps a token to its operation, its account and its session', async () => {
    const device = await server.register()
    const id = await uploadFile(device, Buffer.from('private'))
    const reader = await fileTicket(device, 'read', id)
    expect((await reader.request('DELETE', '')).status).toBe(400)
    await expect(downloadFile(await server.register(), id)).rejects.toThrow(/no such file/)
    await expect(new FileTicket(server.url, `${reader.token}x`).download()).rejects.toThrow(/401/)
    await device.request('POST', '/v1/logout')
    await expect(reader.download()).rejects.toThrow(/400.*session/)
  })

  it("removes a deleted account's files and uploads", async () => {
    const device = await server.register()
    const uploads = [await begin(device, 1), await begin(device, 1)]
    for (const { ticket } of uploads) await ticket.chunk(1, randomBytes(1))
    await uploads[0].ticket.close()
    await device.request('DELETE', `/v1/users/${device.userUuid}`, undefined, { 'x-server-password': device.password })
    await eventually(async () => expect(await blobsOf(...uploads.map(({ uploadId }) => uploadId))).toEqual([]))
  })

  it('sweeps an abandoned upload, while an active one outlives its token', async () => {
    const device = await server.register()
    const [idle, active] = [await begin(device, 10), await begin(device, 10)]
    await idle.ticket.chunk(1, randomBytes(1))
    server.advanceClock(5000)
    await active.ticket.chunk(1, randomBytes(1))
    server.advanceClock(5000)
    await eventually(async () => expect(await blobsOf(idle.uploadId)).toEqual([]))
    expect([(await idle.ticket.close()).status, (await active.ticket.close()).status]).toEqual([400, 200])
  })

  if (store === 'S3') {
    it('answers 503 while the store is down', async () => {
      const device = await server.register()
      const id = await uploadFile(device, Buffer.from('there'))
      await s3.stop()
      await expect(downloadFile(device, id)).rejects.toThrow(/503/)
      await expect(uploadFile(device, Buffer.from('more'))).rejects.toThrow(/503/)
    })
  }
})
