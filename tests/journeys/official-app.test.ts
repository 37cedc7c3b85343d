import { randomUUID } from 'node:crypto'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { OfficialApp, currentShape, eventually, useServer } from '@notewarden/testing'

// Every sign-in derives its keys with Argon2, at the apps' real cost.
jest.setTimeout(180_000)

const server = useServer()
const PASSWORD = 'correct horse battery staple'
const NEW_PASSWORD = 'a newer and longer pass phrase'

const textsOf = (app) => app.notes().map(({ text }) => text)

async function twoApps() {
  const email = `${randomUUID()}@example.com`
  const laptop = await OfficialApp.launch(server)
  await laptop.register(email, PASSWORD)
  const uuid = await laptop.writeNote('Shopping list', 'Saffron, 🍋 and "quotes"')
  await laptop.sync()
  const phone = await OfficialApp.launch(server, '20200115')
  await phone.signIn(email, PASSWORD)
  return { email, laptop, phone, uuid }
}

/** Every file of the data folder, and every row of a database that lives elsewhere. */
async function everythingStored() {
  const files = readdirSync(server.dataDir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  const contents = files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8'))
  if (currentShape().database === 'mysql') {
    for (const row of await server.query('SHOW TABLES')) {
      contents.push(JSON.stringify(await server.query(`SELECT * FROM ${Object.values(row)[0]}`)))
    }
  }
  return [...contents, server.log()].join('\n')
}

describe('a laptop and a phone on one account', () => {
  let email, laptop, phone, uuid

  beforeAll(async () => {
    ;({ email, laptop, phone, uuid } = await twoApps())
  })

  it('read the same note', () => {
    expect(phone.notes()).toEqual([{ uuid, title: 'Shopping list', text: 'Saffron, 🍋 and "quotes"' }])
  })

  it("see each other's edits", async () => {
    await phone.editNote(uuid, 'Edited on the phone')
    await phone.sync()
    await laptop.sync()
    expect(textsOf(laptop)).toEqual(['Edited on the phone'])

    await laptop.editNote(uuid, 'Edited on the laptop')
    await laptop.sync()
    await phone.sync()
    expect(textsOf(phone)).toEqual(['Edited on the laptop'])
  })

  it('keep both texts when they edit the same version', async () => {
    await laptop.editNote(uuid, 'Rival from the laptop')
    await phone.editNote(uuid, 'Rival from the phone')
    await eventually(async () => {
      for (const app of [laptop, phone]) await app.sync()
      for (const app of [laptop, phone]) expect(textsOf(app)).toEqual(['Rival from the laptop', 'Rival from the phone'])
    })
  })

  it('go on after a password change, which a new device needs too', async () => {
    await laptop.changePassword(PASSWORD, NEW_PASSWORD)
    await laptop.writeNote('Later', 'Written under the new password')
    await laptop.sync()

    const tablet = await OfficialApp.launch(server)
    await expect(tablet.signIn(email, PASSWORD)).rejects.toThrow('Invalid email or password')
    await tablet.signIn(email, NEW_PASSWORD)
    expect(textsOf(tablet)).toEqual(['Rival from the laptop', 'Rival from the phone', 'Written under the new password'])

    phone.answerPrompt = ({ placeholder }) => (/email/i.test(placeholder) ? email : NEW_PASSWORD)
    await eventually(async () => {
      await phone.sync()
      expect(phone.notes()).toEqual(tablet.notes())
    }, 120)
  })

  it('agree with the server on every item, and have talked to nobody else', async () => {
    for (const app of [laptop, phone]) {
      await app.sync()
      expect(app.page.requests).toContain('POST /v1/items/check-integrity 200')
      expect(app.application.sync.isOutOfSync()).toBe(false)
      expect(app.application.items.invalidItems).toHaveLength(0)
      expect(app.page.requests.filter((request) => / 5\d\d$/.test(request))).toEqual([])
      expect(app.page.refusedUrls).toEqual([])
    }
  })

  it('leave none of their text or passwords on the server', async () => {
    await server.stop()
    const stored = await everythingStored()
    await server.restart()
    expect(stored).toContain(uuid)
    const secrets = ['Shopping list', 'Saffron', 'Edited on the', 'Rival from', 'Written under', PASSWORD, NEW_PASSWORD]
    expect(secrets.filter((secret) => stored.includes(secret))).toEqual([])
  })
})

it('refreshes an expired session, deletes a note, and signs in under a changed address', async () => {
  const { laptop, phone, uuid } = await twoApps()
  server.advanceClock(61 * 86_400)
  await phone.deleteNote(uuid)
  await phone.writeNote('Kept', 'Survives the change of address')
  await phone.sync()
  await laptop.sync()
  expect(phone.page.requests).toContain('POST /v1/sessions/refresh 200')
  expect(textsOf(laptop)).toEqual(['Survives the change of address'])

  const email = `Mixed.Case-${randomUUID()}@Example.com`
  await laptop.changeEmail(email, PASSWORD)
  const tablet = await OfficialApp.launch(server)
  await tablet.signIn(email, PASSWORD)
  expect(textsOf(tablet)).toEqual(['Survives the change of address'])
})

it('keeps the edit of a full account, says why, goes on reading, and sends it once there is room', async () => {
  const { email, laptop, phone, uuid } = await twoApps()
  await laptop.editNote(uuid, 'long '.repeat(2000))
  await laptop.sync()
  await phone.sync()
  const account = `/admin/api/users/${email}`
  const { itemBytes } = (await server.admin('GET', account)).data
  await server.admin('PUT', `${account}/notes-quota`, { bytes: itemBytes + 3000 })

  const waiting = 'waiting '.repeat(600)
  await laptop.writeNote('No room', waiting)
  await phone.writeNote('Short', 'news')
  await phone.sync()
  await laptop.sync()
  expect(laptop.application.sync.getSyncStatus().error.message).toMatch(/quota .* is full/)
  expect(textsOf(laptop)).toEqual([expect.stringMatching(/^long/), 'news', waiting])

  await laptop.deleteNote(uuid)
  await laptop.sync()
  await phone.sync()
  expect([textsOf(phone), laptop.application.sync.getSyncStatus().hasError()]).toEqual([['news', waiting], false])
})
