import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { BODY_PROBE_HEADER, signBodyProbe } from '@notewarden/platform'
import { aNote, anInstallation, freePort, uploadFile, useServer } from '@notewarden/testing'

const server = useServer({ DISK_RESERVE_MEGABYTES: '1' })

it('passes a healthy server, and tries its address', async () => {
  const { code, stdout } = await server.command(['doctor', `${server.url}/`])
  expect(stdout).not.toContain('FAIL')
  expect(code).toBe(0)
  for (const topic of ['Database', 'Redis', 'CORS', 'Websocket', 'File address', 'Body limit']) {
    expect(stdout).toMatch(new RegExp(`ok +${topic}`))
  }
  expect(stdout).toMatch(/warn +Sign-up.*REGISTRATION/)
  expect(stdout).toMatch(/warn +Backups.*no backup/)
})

it('counts a body only for a fresh proof of the admin token', async () => {
  const send = (proof) =>
    server.request('POST', '/v1/items', { rawBody: 'abc', headers: { [BODY_PROBE_HEADER]: proof } })
  expect((await send(signBodyProbe(server.adminToken))).body).toEqual({ receivedBytes: 3 })
  for (const proof of ['x', signBodyProbe('another'), signBodyProbe(server.adminToken, Date.now() - 3_600_000)]) {
    expect((await send(proof)).status).toBe(401)
  }
})

it('goes on past wrong settings and silent services, and creates nothing', async () => {
  const { home, notewarden, url } = await anInstallation()
  const closed = `127.0.0.1:${await freePort()}`
  const { code, stdout } = await notewarden(`doctor ${url}`, {
    LOG_LEVEL: 'loud',
    REDIS_URL: `redis://:secret@${closed}`,
    SMTP_URL: `smtp://user:secret@${closed}`,
    DISK_RESERVE_MEGABYTES: '1000000000',
  })
  expect(code).toBe(1)
  for (const line of ['Settings.*LOG_LEVEL', 'Redis', 'Mail', 'Disk', 'Address.*Nothing listens']) {
    expect(stdout).toMatch(new RegExp(`FAIL +${line}`))
  }
  expect(stdout).not.toContain('secret')
  expect(readdirSync(home)).toEqual([])
})

it('finds lost attachments and a clock that is behind, while the server is stopped', async () => {
  const device = await server.register()
  await uploadFile(device, Buffer.from('bytes'))
  server.advanceClock(3600)
  await device.save(aNote())
  await server.stop()
  server.advanceClock(-3600)
  rmSync(join(server.dataDir, 'uploads'), { recursive: true })
  const { stdout } = await server.command(['doctor'])
  expect(stdout).toMatch(/FAIL +Clock/)
  expect(stdout).toMatch(/FAIL +File store/)
})
