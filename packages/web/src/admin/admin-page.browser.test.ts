import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  aNote,
  aPackage,
  filesIn,
  freePort,
  offsiteSettings,
  scratchFolder,
  startServer,
  untilCopied,
  uploadFile,
  writePackage,
  zipOf,
} from '@notewarden/testing'
import { inspectScreen, openBrowser } from '@notewarden/testing/dist/web-app'

const MARKUP = '<img/src=x/onerror=alert(1)>@example.com'
const AGENT = '<b>bold</b>'
// Set this to a folder to get a picture of every section.
const { SCREENSHOTS } = process.env

let server
let page
let device
const complaints = []
const button = (name) => page.getByRole('button', { name, exact: true })
const see = (text) => page.getByText(text).first().waitFor()
const open = (name) => page.getByRole('link', { name }).first().click()

beforeAll(async () => {
  const port = await freePort()
  server = await startServer({ EXPOSED_PORT: `${port}`, PUBLIC_URL: `http://localhost:${port}/notes` })
  device = await server.register({ email: MARKUP })
  await server.signIn(device, {}, { 'User-Agent': AGENT })
  await device.save(aNote())
  await uploadFile(await server.register({ email: 'family@example.com' }), Buffer.alloc(900_000))
  for (let ago = 1; ago < 30; ago++) {
    const day = new Date(Date.now() - ago * 86_400_000).toISOString().slice(0, 10)
    await server.query('INSERT INTO daily_statistics VALUES (?, 5, ?, 9, ?, ?)', [
      day,
      1 + ((ago * 7) % 5),
      200_000 - ago * 4000,
      700_000 - ago * 20_000,
    ])
  }
  page = await (await openBrowser()).newPage()
  page.setDefaultTimeout(15_000)
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => /Security Policy|integrity/i.test(message.text()) && complaints.push(message.text()))
})

afterEach(() => expect(complaints).toEqual([]))

it('signs in by keyboard under a sub-path, with and without the final slash', async () => {
  await page.goto(`${server.settings.PUBLIC_URL}/admin`)
  await page.getByLabel('Admin token').fill('wrong')
  await page.keyboard.press('Enter')
  await see('That is not the admin token.')
  await page.getByLabel('Admin token').fill(server.adminToken)
  await page.keyboard.press('Enter')
  await see('files-worker')
  expect(page.url()).not.toContain(server.adminToken)

  await page.goto(`${server.settings.PUBLIC_URL}/admin/`)
  await page.getByRole('img', { name: /Activity.*Today: Active accounts 2/ }).waitFor()
})

it('adds extensions from a zip and a folder, allows a host, and removes one', async () => {
  async function pick(name, files) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(name).click()])
    await chooser.setFiles(files)
  }
  const asZip = (name) => ({ name, mimeType: 'application/zip', buffer: zipOf(aPackage({ name: AGENT })) })
  await open('Extensions')
  await pick('Add a zip', asZip('org.standardnotes.plus-editor.zip'))
  await see('is reserved')
  await pick('Add a zip', asZip('com.example.bold.zip'))
  await see(`Added the editor ${AGENT} 1.0.0.`)
  await page.getByLabel('Hosts that it may contact').fill('a.example, b.example')
  await button('Save').click()
  await see('It may contact https://a.example, https://b.example.')
  const theme = aPackage({ name: 'Dusk', main: 'css/a.css' }, { 'css/a.css': ':root {}' })
  await pick('Add a folder', writePackage(join(scratchFolder(), 'com.example.dusk'), theme))
  const card = page.getByRole('region', { name: 'Dusk' })
  expect(await card.getByLabel('The address').inputValue()).toBe(
    `${server.settings.PUBLIC_URL}/extensions/com.example.dusk/manifest.json`,
  )
  await inspectScreen(page, 'admin-extensions')
  await page.goto(`${server.settings.PUBLIC_URL}/extensions`)
  await inspectScreen(page, 'extension-list')
  await page.goBack()

  for (const name of ['Dusk', AGENT]) {
    await page.getByRole('region', { name }).getByRole('button', { name: 'Remove' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click()
    await see(`${name} is removed.`)
  }
  await see('This server hosts none yet.')
})

it('fits every section on a desktop and a phone', async () => {
  const sections = [
    'overview',
    'accounts',
    `accounts/${device.userUuid}`,
    'invitations',
    'extensions',
    'backups',
    'events',
  ]
  for (const section of sections) {
    await page.goto(`${server.settings.PUBLIC_URL}/admin/#/${section}`)
    await page.reload()
    await page.locator('.card.table, p.card, .chart').first().waitFor()
    for (const width of [360, 1200]) {
      await page.setViewportSize({ width, height: 800 })
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width)
      for (const colorScheme of SCREENSHOTS ? ['light', 'dark'] : []) {
        await page.emulateMedia({ colorScheme })
        await page.screenshot({
          path: `${SCREENSHOTS}/${sections.indexOf(section)}-${width}-${colorScheme}.png`,
          fullPage: true,
        })
      }
    }
  }
})

it('shows names and user agents as text, and manages an account', async () => {
  await open('Accounts')
  await page.getByLabel('Search').fill('<img')
  await page.getByText('family@example.com').waitFor({ state: 'detached' })
  await open(MARKUP)
  await see(AGENT)
  expect(await page.locator('main img, main b').count()).toBe(0)

  await page.getByLabel('Room for notes').fill('500MB')
  await page.keyboard.press('Enter')
  await see('The room for notes is 500 MiB.')
  await inspectScreen(page, 'admin-account')
  await button('Confirm address').click()
  await button('Confirm address').waitFor({ state: 'detached' })
  await page.getByLabel('Quota').fill('2GB')
  await page.keyboard.press('Enter')
  await see('The quota is 2 GiB.')
  await button('Disable').click()
  await button('Enable').waitFor()
  await expect(device.sync()).rejects.toThrow('disabled')

  await button('Delete account').press('Enter')
  await page.getByRole('dialog').waitFor()
  await page.keyboard.press('Enter')
  await page.locator('dialog').waitFor({ state: 'detached' })
  expect((await server.admin('GET', '/admin/api/users')).data.total).toBe(2)
  await button('Delete account').click()
  await button('Delete').click()
  await see('family@example.com')
  expect((await server.admin('GET', '/admin/api/users')).data.total).toBe(1)
})

it('lists what is left to do', async () => {
  await open('Overview')
  const left = page.getByRole('region', { name: 'Left to do' }).locator('strong')
  await left.nth(2).waitFor()
  expect(await left.allTextContents()).toEqual(['Turn on HTTPS.', 'Close sign-up.', 'Keep an off-site copy.'])
  await inspectScreen(page, 'left-to-do')
})

it('chooses who may register, and says when a setting wins', async () => {
  await open('Invitations')
  const choice = page.getByLabel('Who may register')
  await choice.selectOption('closed')
  await button('Save').click()
  await see('Nobody can register now.')
  await expect(server.register()).rejects.toThrow('does not accept')
  await inspectScreen(page, 'sign-up')

  await server.restart({ REGISTRATION: 'invite' })
  await page.reload()
  await see("REGISTRATION=invite in the server's settings wins")
  expect([await choice.inputValue(), await choice.isDisabled()]).toEqual(['invite', true])
  await inspectScreen(page, 'sign-up-fixed')
})

it('invites, retries, backs up and locks', async () => {
  await open('Invitations')
  await page.getByLabel('Email').fill('guest@example.com')
  await button('Invite').click()
  await button('Withdraw guest@example.com').click()
  await see('There are no open invitations.')

  await server.query(`INSERT INTO outbox (id, service, name, payload, created_at, due_at, failures)
    VALUES ('stuck', 'auth', 'account-deleted', '{"userUuid":"gone"}', 1, 7000000000000000, 3)`)
  await open('Events')
  await button('Retry account-deleted').click()
  await see('Nothing has failed.')

  await open('Backups')
  await button('Back up now').click()
  await page.getByRole('cell', { name: 'snapshot', exact: true }).waitFor()
  const uploads = join(server.dataDir, 'uploads')
  writeFileSync(join(uploads, filesIn(uploads)[0]), 'rubble')
  await server.command(['verify'])
  await page.reload()
  await see(/of family@example.com .* is missing or damaged in the file store/)
  await inspectScreen(page, 'damage')

  await button('Lock').click()
  await see('Admin token')
  expect(await page.evaluate('sessionStorage.length + localStorage.length')).toBe(0)
})

it('lists nothing once HTTPS, sign-up and the off-site copy are set', async () => {
  const copy = offsiteSettings({ OFFSITE_URL: scratchFolder() })
  const ready = await startServer({ ...copy, PUBLIC_URL: 'https://notes.example.org', REGISTRATION: 'closed' })
  await untilCopied(ready)
  await page.goto(`http://localhost:${ready.settings.EXPOSED_PORT}/admin`)
  await page.getByLabel('Admin token').fill(ready.adminToken)
  const answers = ['https', 'backups'].map((name) => page.waitForResponse(`**/admin/api/${name}`))
  await page.keyboard.press('Enter')
  await Promise.all(answers)
  await see('Free on disk')
  await see('files-worker')
  expect(await page.getByText('Left to do').count()).toBe(0)
  await open('Backups')
  await see(/off-site copy/i)
  await inspectScreen(page, 'off-site')
})
