import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { OfficialApp, eventually, scratchFolder, useServer } from '@notewarden/testing'

jest.setTimeout(240_000)

const server = useServer()
const PASSWORD = 'correct horse battery staple'

/** What an open app does twice a minute. `app.sync()` adds the integrity check, as a launch does. */
const poll = (app) => app.application.sync.sync({ awaitAll: true })
const textsOf = (app, title) => app.notes().flatMap((note) => (note.title === title ? [note.text] : []))
const exportNotes = async (app) =>
  JSON.parse(JSON.stringify((await app.application.createDecryptedBackupFile.execute()).getValue()))

/** The dialog before an export or import also asks for how long to remember the password. */
function typesPassword(app, password) {
  const { ProtectionSessionDuration } = app.library.ChallengeValidation
  app.answerPrompt = ({ validation }) => (validation === ProtectionSessionDuration ? 60 : password)
}

async function signedIn(email, action = 'signIn') {
  const app = await OfficialApp.launch(server)
  await app[action](email, PASSWORD)
  return app
}

/** Resolves to a function that restores the backup. */
async function takeBackup() {
  const file = join(scratchFolder(), 'backup')
  await server.command(['backup', file])
  return async () => {
    await server.stop()
    expect((await server.command(['restore', file])).stdout).toMatch(/^Restored/m)
    await server.restart()
  }
}

/** Three rounds may write. A fourth that does is a loop. */
async function settle(...apps) {
  const round = async () => {
    for (const app of apps) await app.sync()
    return server.query('SELECT uuid, updated_at FROM items ORDER BY uuid')
  }
  await round()
  await round()
  expect(await round()).toEqual(await round())
  for (const app of apps) expect(app.application.sync.isOutOfSync()).toBe(false)
}

describe('devices whose sessions are in the backup', () => {
  const uuids = {}
  const email = `${randomUUID()}@example.com`
  let laptop, sawIt, missedIt, all

  beforeAll(async () => {
    laptop = await signedIn(email, 'register')
    for (const title of ['untouched', 'edited', 'edited again', 'edited by both', 'edited late', 'deleted'])
      uuids[title] = await laptop.writeNote(title, 'old')
    await laptop.sync()
    sawIt = await signedIn(email)
    missedIt = await signedIn(email)
    all = [laptop, sawIt, missedIt]
    await settle(...all)
    missedIt.application.sync.lockSyncing()

    const restore = await takeBackup()
    for (const title of ['edited', 'edited again', 'edited by both', 'edited late'])
      await laptop.editNote(uuids[title], 'lost')
    for (const title of ['created', 'created and edited']) uuids[title] = await laptop.writeNote(title, 'lost')
    await laptop.deleteNote(uuids.deleted)
    await poll(laptop)
    await poll(sawIt)
    await restore()

    missedIt.application.sync.unlockSyncing()
    await missedIt.editNote(uuids['edited by both'], 'other')
    await poll(missedIt)
    for (const title of ['edited again', 'created and edited']) await laptop.editNote(uuids[title], 'next')
    await poll(laptop)
    await missedIt.editNote(uuids['edited late'], 'other')
    await poll(missedIt)
    await poll(laptop)
    await sawIt.sync()
    await settle(...all)
  })

  it.each([
    ['edited', ['lost']],
    ['edited again', ['next']],
    ['edited by both', ['lost', 'other']],
    ['edited late', ['lost', 'other']],
    ['created and edited', ['next']],
    ['deleted', ['old']],
  ])('all hold the note "%s" with %j', (title, texts) => {
    for (const app of all) expect(textsOf(app, title)).toEqual(expect.arrayContaining(texts))
  })

  it('make no copy of a note that did not change', () => {
    for (const app of all) expect(textsOf(app, 'untouched')).toEqual(['old'])
  })

  it('send a forgotten note again by an export, a fresh sign-in and an import, and copy nothing', async () => {
    expect([textsOf(laptop, 'created'), textsOf(missedIt, 'created')]).toEqual([['lost'], []])
    const count = laptop.notes().length
    typesPassword(laptop, PASSWORD)
    const exported = await exportNotes(laptop)
    laptop.close()
    laptop = all[0] = await signedIn(email)
    typesPassword(laptop, PASSWORD)
    await laptop.application.importData(exported, true)
    await settle(...all)
    for (const app of all) expect([textsOf(app, 'created'), app.notes().length]).toEqual([['lost'], count])
  })

  it('keep their text when they are launched before anything else happens', async () => {
    const uuid = await laptop.writeNote('relaunch', 'old')
    await settle(...all)
    const restore = await takeBackup()
    await laptop.editNote(uuid, 'lost')
    await poll(laptop)
    await restore()
    await settle(...all)
    for (const app of all) expect(textsOf(app, 'relaunch')).toContain('lost')

    await laptop.editNote(uuid, 'next')
    await settle(...all)
    for (const app of all) expect(app.notes()).toContainEqual({ uuid, title: 'relaunch', text: 'next' })
  })
})

describe('a device that the backup does not know', () => {
  let email, first, signedInLater, changedPassword, changedEmail

  async function accountWithNote() {
    const email = `${randomUUID()}@example.com`
    const app = await signedIn(email, 'register')
    await app.writeNote('edited', 'old')
    await app.sync()
    return [email, app]
  }

  beforeAll(async () => {
    ;[email, first] = await accountWithNote()
    ;[changedEmail, changedPassword] = await accountWithNote()
    const restore = await takeBackup()
    first.application.sync.lockSyncing()
    signedInLater = await signedIn(email)
    await changedPassword.changePassword(PASSWORD, 'a newer and longer pass phrase')
    for (const app of [signedInLater, changedPassword]) {
      await app.editNote(app.notes()[0].uuid, 'lost')
      await app.writeNote('created', 'lost')
      await poll(app)
    }
    await restore()
    first.application.sync.unlockSyncing()
  })

  it('is asked to sign in, and its text then reaches the others', async () => {
    signedInLater.answerPrompt = (prompt, { prompts }) => (prompt === prompts[0] ? email : PASSWORD)
    await eventually(async () => {
      await poll(signedInLater)
      await poll(first)
      expect(textsOf(first, 'edited')).toContain('lost')
    }, 60)
    await settle(first, signedInLater)
    expect(textsOf(signedInLater, 'created')).toEqual(['lost'])
  })

  it('brings everything back after a change of password by an export, a fresh sign-in and an import', async () => {
    await poll(changedPassword)
    typesPassword(changedPassword, 'a newer and longer pass phrase')
    const exported = await exportNotes(changedPassword)
    changedPassword.close()
    const [fresh, other] = [await signedIn(changedEmail), await signedIn(changedEmail)]
    typesPassword(fresh, PASSWORD)
    await fresh.application.importData(exported, true)
    await settle(fresh, other)
    expect([textsOf(other, 'edited'), textsOf(other, 'created')]).toEqual([['lost', 'old'], ['lost']])
  })
})
