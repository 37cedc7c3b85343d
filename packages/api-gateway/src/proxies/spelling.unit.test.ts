import { Spellings } from './spelling'

const ROOT = { PUBLIC_URL: 'https://example.org' }
const SUB = { PUBLIC_URL: 'https://example.org/notes' }
const PROXIED = { 'x-forwarded-for': '192.0.2.1' }

function outcome(spellings, url, headers = PROXIED) {
  try {
    const spelling = spellings.read({ url, headers, httpVersion: '1.1' })
    return spelling.url ?? `to ${spelling.redirect}`
  } catch ({ status }) {
    return status
  }
}

it.each([
  [{}, '/v1/users/?a=/', 'to ../users?a=/'],
  [{}, '/v1/users//', 'to ../../users'],
  [{}, '//admin/api/users', 'to /admin/api/users'],
  [{}, '//metrics', 'to /metrics'],
  [{}, '//v1/items', '/v1/items'],
  [{}, '/admin\\api\\users#', 400],
  [{}, 'http://example.org/v1/items', '/v1/items'],
  [ROOT, '//v1/users', 'to /v1/users'],
  [ROOT, '//\\example.com', 'to /%5Cexample.com'],
  [SUB, '/notes//v1/users', 'to /notes/v1/users'],
  [SUB, '/notes/admin', '/admin'],
  [SUB, '/notesadmin', '/notesadmin'],
  [{ ...SUB, PROXY_STRIPS_PATH: true }, '/notes/v1/users', 404],
  [{ ...SUB, PROXY_STRIPS_PATH: true }, '/notes/assets/a.js', '/assets/a.js'],
  [{ ...SUB, PROXY_STRIPS_PATH: false }, '/admin', 404],
  [{ FILES_SERVER_URL: 'https://example.org/files' }, '/files/v1/files?a', '/v1/files?a'],
  [{ FILES_SERVER_URL: 'https://example.org/files' }, '/files/admin', '/files/admin'],
])('with %j reads %s as %s', (settings, url, expected) => {
  expect(outcome(new Spellings(settings), url)).toBe(expected)
})

it('refuses a doubled sub-path when the proxy says that it strips one', () => {
  const spellings = new Spellings(SUB)
  const outcomes = (...urls) => urls.map((url) => outcome(spellings, url, { 'x-forwarded-prefix': '/notes' }))
  // Some proxies send that header, and pass the path on all the same.
  expect(outcomes('/notes/admin', '/notes/v1/users')).toEqual([404, '/v1/users'])
  expect(outcomes('/v1/items', '/notes/v1/users')).toEqual(['/v1/items', 404])
})

it('learns that the proxy strips, but not from a direct request or from the address for files', () => {
  const spellings = new Spellings({ ...SUB, FILES_SERVER_URL: 'https://files.example.org' })
  outcome(spellings, '/healthcheck', {})
  outcome(spellings, '/v1/files')
  expect(outcome(spellings, '/notes/admin')).toBe('/admin')
  outcome(spellings, '/v1/items')
  expect([outcome(spellings, '/notes/admin'), outcome(spellings, '/notes/v1/items')]).toEqual([404, '/v1/items'])
})
