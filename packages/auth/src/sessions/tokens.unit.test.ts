import { bearerToken, sha256Hex } from '@notewarden/platform'
import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { cookieRefreshHash } from './cookie-sessions'
import { cookieHash } from './imported-tokens'
import { parseToken } from './tokens'

const UUID = '0b6f2c1e-7d43-4a58-9c21-5e8f3a7b9d10'

it('lets only the very token stand for its session', () => {
  const token = `1:${UUID}:secret`
  const property = fc.property(damaged(`Bearer ${token}`), (header) => {
    const parsed = parseToken(bearerToken(header))
    const isAccepted = parsed?.sessionUuid === UUID && parsed.hash === sha256Hex('secret')
    expect(isAccepted).toBe(header.replace(/^bearer +/i, '') === token && header !== token)
  })
  fc.assert(property, fuzzRuns(1000))
})

describe('the cookie of an imported session', () => {
  const hash = cookieHash('id', sha256Hex('secret'))
  const session = { access_hash: 'other', refresh_hash: hash, replaced_tokens: null }
  const cookie = `refresh_token_${UUID}=secret`

  it('is found among any others', () => {
    const others = damaged('a=b; c="d"', `refresh_token_${UUID}=old`)
    const property = fc.property(others, others, (before, after) => {
      expect(cookieRefreshHash(session, '2:id', `${before}; ${cookie}; ${after}`)).toBe(hash)
    })
    fc.assert(property, fuzzRuns(500))
  })

  it('proves nothing once its secret or its token is damaged', () => {
    const property = fc.property(damaged('2:id'), damaged(cookie), (token, header) => {
      fc.pre(token !== '2:id' || !header.includes('secret'))
      expect(cookieRefreshHash(session, token, header)).toBeUndefined()
    })
    fc.assert(property, fuzzRuns(500))
  })
})
