import { nativeArgon2 } from './native-argon2'
import { Page } from './page'

it("derives the very key that the library's own Argon2 does", async () => {
  const page = new Page('http://127.0.0.1')
  const { SNWebCrypto } = page.load('@standardnotes/sncrypto-web/dist/sncrypto-web.js')
  const crypto = new SNWebCrypto()
  await crypto.initialize()
  const input = ['pässword 🔑', '00112233445566778899aabbccddeeff', 5, 64 * 1024 * 1024, 64]
  expect(nativeArgon2(...input)).toBe(crypto.argon2(...input))
  page.close()
})
