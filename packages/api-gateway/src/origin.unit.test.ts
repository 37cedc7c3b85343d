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
