import { Api, Notebook, changePassword, signIn } from '@notewarden/client'
import { useServer } from '@notewarden/testing'
import * as app from '@notewarden/testing/dist/web-app'

// Each sign-in runs Argon2, which is slow on a busy machine.
jest.setTimeout(120_000)

const { button, noteTitled, writeNote } = app
const EMAIL = 'changes@example.com'
const [FIRST, SECOND, THIRD] = ['the first password', 'the second password', 'the third password']

const server = useServer({ ACCESS_TOKEN_AGE: '600' })

it('finishes a password change whose answer was lost, and both tabs go on, also past their token’s expiry', async () => {
  const page = await app.openApp(await app.openBrowser(), server)
  await app.registerInApp(page, EMAIL, FIRST)
  await writeNote(page, 'Old', 'Under the first key')
  const tab = await app.openTab(page.context(), page.url())
  await page.route('**/credentials', async (route) => {
    await route.fetch({ url: server.url + new URL(route.request().url()).pathname })
    await route.abort()
  })
  await button(page, 'Settings').click()
  await button(page, 'Security').click()
  await page.getByLabel('Current password').fill(FIRST)
  await page.getByLabel('New password', { exact: true }).fill(SECOND)
  await page.getByLabel('Repeat the new password').fill(SECOND)
  await button(page, 'Change the password').click()
  await page.getByText('The server cannot be reached').waitFor()
  await button(page, 'Close').click()
  await button(tab, 'Sign in again').click()
  await app.signInInApp(tab, EMAIL, SECOND)
  await app.untilSynced(page)

  server.advanceClock(601)
  await Promise.all([writeNote(page, 'One', 'From a tab'), writeNote(tab, 'Two', 'From the other')])
  await Promise.all([app.untilSynced(page), app.untilSynced(tab)])
  const api = new Api(server.url)
  const notebook = await Notebook.open([(await signIn(api, { email: EMAIL, password: SECOND })).rootKey])
  await notebook.sync(api)
  const keyOf = (title) => {
    const note = notebook.list('Note').find(({ content }) => content.title === title)
    return notebook.payloads().find(({ uuid }) => uuid === note.uuid).items_key_id
  }
  expect([keyOf('One'), keyOf('Two')]).not.toContain(keyOf('Old'))
  expect(notebook.unreadableCount).toBe(0)
  expect([...page.complaints, ...tab.complaints]).toEqual([])
  await page.context().close()
})

it('adds a local notebook to an existing account, and opens keys that were left under an earlier password', async () => {
  const api = new Api(server.url)
  const account = await changePassword(api, await signIn(api, { email: EMAIL, password: SECOND }), SECOND, THIRD)
  const page = await app.openApp(await app.openBrowser(), server)
  await button(page, 'Use without an account').click()
  await page.getByLabel('Passphrase', { exact: true }).fill('a passphrase')
  await page.getByLabel('Repeat the passphrase').fill('a passphrase')
  await button(page, 'Create the notebook').click()
  await writeNote(page, 'Local', 'Written alone')
  await button(page, 'Settings').click()
  await button(page, 'I have an account').click()
  await app.signInInApp(page, EMAIL, THIRD)
  expect(await noteTitled(page, 'Under the first key').count()).toBe(0)

  await button(page, 'Settings').click()
  await page.getByLabel('Earlier password', { exact: true }).fill(SECOND)
  await button(page, 'Open them').click()
  await button(page, 'Open them').waitFor({ state: 'detached' })
  await button(page, 'Close').click()
  await noteTitled(page, 'Under the first key').waitFor()
  await app.untilSynced(page)
  const notebook = await Notebook.open([account.rootKey])
  await notebook.sync(api)
  expect(
    notebook
      .list('Note')
      .map(({ content }) => content.title)
      .sort(),
  ).toEqual(['Local', 'Old', 'One', 'Two'])
  expect(notebook.unreadableCount).toBe(0)
  expect(page.complaints).toEqual([])
})
