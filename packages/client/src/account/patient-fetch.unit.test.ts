import { once } from 'node:events'
import { createServer } from 'node:http'
import { patientFetch } from './patient-fetch'

const server = createServer(({ url }, response) => {
  if (url === '/half') response.write('{')
  if (url === '/empty') response.writeHead(204).end()
  if (url === '/refused') response.writeHead(498).write('in ', () => response.end('parts'))
})
const at = (path) => `http://127.0.0.1:${server.address().port}${path}`
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'))
afterAll(() => server.close().closeAllConnections())

it.each(['/silent', '/half'])('gives up on %s as if offline', async (path) => {
  await expect(patientFetch(at(path), {}, 200)).rejects.toEqual(
    new TypeError('Failed to fetch: the server has stopped answering.'),
  )
})

it.each([
  ['/empty', 204, ''],
  ['/refused', 498, 'in parts'],
])('passes on the answer of %s', async (path, status, text) => {
  const response = await patientFetch(at(path))
  expect([response.status, await response.text()]).toEqual([status, text])
})
