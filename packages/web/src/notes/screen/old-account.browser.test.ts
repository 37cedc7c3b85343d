import { createCipheriv, createHmac, randomBytes, randomUUID } from 'node:crypto'
import { deriveRootKey } from '@notewarden/client'
import { aNote, startServer } from '@notewarden/testing'
import {
  button,
  inspectScreen,
  noteTitled,
  openApp,
  openBrowser,
  signInInApp,
  submitSignIn,
} from '@notewarden/testing/dist/web-app'

function encrypt003(plain, uuid, hexKeys) {
  const [keys, iv] = [Buffer.from(hexKeys, 'hex'), randomBytes(16)]
  const cipher = createCipheriv('aes-256-cbc', keys.subarray(0, 32), iv)
  const rest = `${uuid}:${iv.toString('hex')}:${Buffer.concat([cipher.update(plain), cipher.final()]).toString('base64')}`
  return `003:${createHmac('sha256', keys.subarray(32)).update(`003:${rest}`).digest('hex')}:${rest}`
}

it('shows the notes of a 003 account, and offers no way to change them', async () => {
  const [email, password, uuid, itemKey] = ['old@example.com', 'old', randomUUID(), randomBytes(64).toString('hex')]
  const keyParams = { identifier: email, version: '003', pw_cost: 100_000, pw_nonce: 'nonce' }
  const [server, { rootKey, serverPassword }] = await Promise.all([startServer(), deriveRootKey(password, keyParams)])
  const device = await server.register({ email, password: serverPassword, ...keyParams })
  const content = encrypt003(JSON.stringify({ title: 'Kept', text: 'as it was' }), uuid, itemKey)
  const enc_item_key = encrypt003(itemKey, uuid, rootKey.key + rootKey.authKey)
  await device.save(aNote({ uuid, content, enc_item_key, items_key_id: null }))

  const page = await openApp(await openBrowser(), server)
  await signInInApp(page, email, password)
  await page.getByText('Read-only: this account uses encryption 003').waitFor()
  await noteTitled(page, 'Kept').click()
  const text = page.getByRole('textbox', { name: 'Note text' })
  await text.pressSequentially('x')
  expect(await text.innerText()).toBe('as it was')
  for (const name of ['New note', 'New tag', 'Pin', 'Move to trash']) expect(await button(page, name).count()).toBe(0)
  expect(page.complaints).toEqual([])
})

it('asks before it signs in under the weak keys of encryption 001', async () => {
  const [email, password] = ['older@example.com', 'older']
  const keyParams = { identifier: email, version: '001', pw_cost: 3000, pw_salt: 'salt' }
  const [server, { serverPassword }] = await Promise.all([startServer(), deriveRootKey(password, keyParams)])
  await server.register({ email, password: serverPassword, ...keyParams })
  const page = await openApp(await openBrowser(), server)
  await submitSignIn(page, email, password)
  await page.getByText('Go on only if it is that old').waitFor()
  await inspectScreen(page, 'weak-keys')
  await button(page, 'Sign in').click()
  await page.getByText('Read-only: this account uses encryption 001').waitFor()
})
