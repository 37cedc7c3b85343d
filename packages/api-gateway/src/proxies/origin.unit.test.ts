import { isIP } from 'node:net'
import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { createOriginReader } from './origin'

const readOrigin = createOriginReader({ TRUST_PROXY: ['loopback'] })
const from = (remoteAddress, headers) => readOrigin({ headers, socket: { remoteAddress, localPort: 3000 } })

const forwarded = fc.record(
  {
    host: damaged('notes.example', '[::1]:3000'),
    'x-forwarded-for': damaged('192.0.2.1:80, 127.0.0.1', '[2001:db8::1]:443', '::ffff:192.0.2.1', 'fe80::1%eth0'),
    'x-forwarded-host': damaged('notes.example:8443, inner'),
    'x-forwarded-port': damaged('8443'),
    'x-forwarded-proto': damaged('https, http'),
    'x-forwarded-prefix': damaged('/notes/'),
  },
  { requiredKeys: [] },
)

it('makes an address and a URL of plain characters of whatever a proxy forwards', () => {
  const property = fc.property(forwarded, (headers) => {
    const { address, publicUrl } = from('127.0.0.1', headers)
    expect(isIP(address)).not.toBe(0)
    expect(publicUrl).toMatch(/^https?:\/\/[\w.:[\]/~-]+$/)
  })
  fc.assert(property, fuzzRuns(1000))
})

it('believes no forwarded header from anyone else', () => {
  const property = fc.property(forwarded, (headers) => {
    expect(from('192.0.2.9', headers)).toEqual(from('192.0.2.9', { host: headers.host }))
  })
  fc.assert(property, fuzzRuns(300))
})

const HOST = { host: 'notes.example.org' }

it.each([
  [
    { forwarded: 'for="[2001:db8::1]:443";proto=https;host=other.example.org, for=127.0.0.2' },
    '2001:db8::1',
    'https://other.example.org',
  ],
  [{ 'x-real-ip': '192.168.0.9', 'x-forwarded-ssl': 'on' }, '192.168.0.9', 'https://notes.example.org'],
  [
    { 'cf-connecting-ip': '192.0.2.1', 'x-forwarded-proto': 'http', 'cf-visitor': '{"scheme":"https"}' },
    '192.0.2.1',
    'https://notes.example.org',
  ],
  [{ 'x-forwarded-for': '192.0.2.1', 'x-forwarded-proto': 'http' }, '192.0.2.1', 'http://notes.example.org'],
  [{ 'x-forwarded-for': '192.0.2.1' }, '192.0.2.1', 'https://notes.example.org'],
  [{ 'x-forwarded-for': '192.0.2.1', origin: 'http://notes.example.org' }, '192.0.2.1', 'http://notes.example.org'],
  [{ 'x-forwarded-for': '192.168.0.9' }, '192.168.0.9', 'http://notes.example.org'],
  [{ 'x-forwarded-for': '192.168.0.9', origin: 'https://app.example.org' }, '192.168.0.9', 'https://notes.example.org'],
  [{ 'x-forwarded-for': '192.0.2.1', host: 'pi.local' }, '192.0.2.1', 'http://pi.local'],
])('reads %j', (headers, address, publicUrl) => {
  expect(from('127.0.0.1', { ...HOST, ...headers })).toMatchObject({ address, publicUrl })
})

it('believes only the header that the operator names', () => {
  const read = createOriginReader({ TRUST_PROXY: ['loopback'], CLIENT_ADDRESS_HEADER: 'true-client-ip' })
  const headers = { ...HOST, 'x-forwarded-for': '192.0.2.66', 'true-client-ip': '192.0.2.1' }
  expect(read({ headers, socket: { remoteAddress: '::1' } }).address).toBe('192.0.2.1')
})

it.each([
  [
    '::ffff:172.18.0.2',
    { 'x-forwarded-for': '192.0.2.1', 'x-forwarded-proto': 'https' },
    [/172\.18\.0\.2.*TRUST_PROXY/, /PUBLIC_URL/],
  ],
  ['127.0.0.1', { 'x-forwarded-proto': 'https' }, [/send X-Forwarded-For/]],
  ['127.0.0.1', { 'x-forwarded-for': '192.0.2.1' }, [/set PUBLIC_URL/]],
  ['127.0.0.1', { 'x-forwarded-for': '192.0.2.1', 'x-forwarded-proto': 'https' }, []],
  ['192.0.2.1', {}, []],
])('advises on a request from %s with %j', (remoteAddress, headers, patterns) => {
  const told = []
  const read = createOriginReader({ TRUST_PROXY: ['loopback'] }, (_kind, advice) => told.push(advice()))
  read({ headers: { ...HOST, ...headers }, socket: { remoteAddress } })
  expect(told).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)))
})
