import { pbkdf2Sync } from 'node:crypto'
import { pbkdf2 } from './pbkdf2'

describe.each([
  ['with Web Crypto', globalThis.crypto],
  ['on plain HTTP', {}],
])('%s', (_where, crypto) => {
  it.each(['pässword 🔑', ''])('derives the standard key from %j', async (password) => {
    Object.defineProperty(globalThis, 'crypto', { value: crypto, configurable: true })
    const expected = pbkdf2Sync(password, 'a salt', 1000, 96, 'sha512')
    expect(Buffer.from(await pbkdf2(password, 'a salt', 1000, 96))).toEqual(expected)
  })
})
