import { once } from 'node:events'
import { request } from 'node:http'
import { json } from 'node:stream/consumers'
import { aRegistration, eventually, startServer } from '@notewarden/testing'

it.each(['SIGTERM', 'SIGINT'])('answers a request in flight after %s', async (signal) => {
  const server = await startServer()
  const registration = aRegistration()
  const upload = request(`${server.url}/auth`, { method: 'POST', headers: { Expect: '100-continue' }, agent: false })
  await once(upload, 'continue')

  process.kill(server.pid, signal)
  await eventually(() => expect(server.log()).toContain('Stopping'))
  upload.end(JSON.stringify(registration))
  const [response] = await once(upload, 'response')
  expect(await json(response)).toMatchObject({ user: { email: registration.email } })
  await eventually(() => expect(server.log()).toContain('Stopped.'))
})

it('is healthy only while the database answers', async () => {
  const server = await startServer()
  await server.query('ALTER TABLE notewarden_migrations RENAME TO elsewhere')
  expect((await server.request('GET', '/healthcheck')).status).toBe(503)
  await server.query('ALTER TABLE elsewhere RENAME TO notewarden_migrations')
  expect((await server.request('GET', '/healthcheck')).status).toBe(200)
})

it('refuses a database from a newer release', async () => {
  const server = await startServer()
  await server.query(
    "INSERT INTO notewarden_migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')",
  )
  await expect(server.restart()).rejects.toThrow('comes from a newer release')
  expect(server.log()).not.toMatch(/^\s+at /m)
})
