import { randomUUID } from 'node:crypto'
import { OfficialApp, registerOldAccount, useServer } from '@notewarden/testing'
import * as client from '..'

jest.setTimeout(120_000)

const server = useServer()
const PASSWORD = 'old pässword'
const textsIn = (items) => items.filter((item) => item?.type === 'Note').map(({ content }) => content.text)

async function read(backup, password = PASSWORD) {
  const parsed = client.parseBackup(JSON.stringify(backup))
  return textsIn(parsed.items.map(await client.unlockBackup([parsed], password)))
}

/** The official library makes the account and encrypts its note. */
async function anOldAccount(version) {
  const email = `${randomUUID()}@example.com`
  const app = await OfficialApp.launch(server)
  const keyParams = await registerOldAccount(app, version, email, PASSWORD)
  const uuid = await app.writeNote('Old', 'old 🗝')
  await app.sync()
  const [note] = await server.query(
    'SELECT uuid, content_type, content, enc_item_key, auth_hash FROM items WHERE uuid = ?',
    [uuid],
  )
  expect(note.content.slice(0, 3)).toBe(version)
  return { email, note, auth_params: JSON.parse(JSON.stringify(keyParams)) }
}

async function signedIn(email, password, options) {
  const api = new client.Api(server.url)
  const account = await client.signIn(api, { email, password, ...options })
  const notebook = await client.Notebook.open([account.rootKey])
  await notebook.sync(api)
  return { api, account, notebook }
}

describe.each(['001', '002'])('encryption %s', (version) => {
  let old
  beforeAll(async () => void (old = await anOldAccount(version)))

  it('is read from a backup, with or without its version, but not when it was changed', async () => {
    const { note, auth_params } = old
    expect(await read({ items: [note], auth_params })).toEqual(['old 🗝'])
    expect(await read({ items: [note], auth_params: { ...auth_params, version: undefined } })).toEqual(['old 🗝'])
    expect(await read({ items: [note], auth_params }, 'another password')).toEqual([])
    const changed = version === '001' ? { auth_hash: '0'.repeat(64) } : { uuid: randomUUID() }
    expect(await read({ items: [{ ...note, ...changed }], auth_params })).toEqual([])
  })

  it('is read in its account, and after an upgrade', async () => {
    const { api, account, notebook } = await signedIn(old.email, PASSWORD, { acceptWeakKeys: version === '001' })
    expect([textsIn(notebook.list('Note')), notebook.isReadOnly]).toEqual([['old 🗝'], true])
    const upgraded = await client.changePassword(api, account, PASSWORD, 'new password')
    await notebook.useRootKeys([upgraded.rootKey, account.rootKey])
    await notebook.rotateItemsKey()
    await notebook.sync(api)

    const { notebook: afterwards } = await signedIn(old.email, 'new password')
    expect(afterwards.payloads().find(({ uuid }) => uuid === old.note.uuid).content).toBe(old.note.content)
    expect(textsIn(afterwards.list('Note'))).toEqual(['old 🗝'])
    expect(await read(JSON.parse(client.exportBackup(afterwards)), 'new password')).toEqual(['old 🗝'])
  })
})

it("leaves today's official app in sync beside an item that only the old apps know", async () => {
  const [app, email] = [await OfficialApp.launch(server), `${randomUUID()}@example.com`]
  await app.register(email, PASSWORD)
  const uuid = await app.writeNote('Privileges', '')
  await app.sync()
  await server.query("UPDATE items SET content_type = 'SN|Privileges' WHERE uuid = ?", [uuid])
  await app.writeNote('Kept', 'kept')
  await app.sync()
  const second = await OfficialApp.launch(server)
  await second.signIn(email, PASSWORD)
  await second.sync()
  expect([second.notes().map(({ text }) => text), second.application.sync.isOutOfSync()]).toEqual([['kept'], false])
})

it('sends no proof under keys that are cheap to guess from, until the user agrees', async () => {
  const { email } = await server.register({ version: '001', pw_salt: 'salt', pw_cost: 3000 })
  const derive = jest.fn()
  await expect(signedIn(email, PASSWORD, { derive })).rejects.toThrow(client.WeakKeysError)
  expect(derive).not.toHaveBeenCalled()
})
