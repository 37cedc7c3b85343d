// Packages that others wrote are fetched into a scratch folder. They carry the vendor's identifiers, which the server
// refuses, so for the length of this test each lies in a folder of another name.
import { execFileSync } from 'node:child_process'
import { renameSync } from 'node:fs'
import { join } from 'node:path'
import {
  OfficialApp,
  aPackage,
  eventually,
  host,
  npmEnvironment,
  scratchFolder,
  writePackage,
} from '@notewarden/testing'
import { useApp } from '@notewarden/testing/dist/app-scene'
import { inspectScreen, localUrl, openTab } from '@notewarden/testing/dist/web-app'

jest.setTimeout(180_000)

const app = useApp()
const folder = scratchFolder()
const editor = () => app.page.locator('.editor-dock iframe.ready:not([inert])').contentFrame()
let official

function fetchPackage(name) {
  const options = { cwd: folder, env: npmEnvironment(), encoding: 'utf8' }
  const archive = execFileSync('npm', ['pack', '--silent', name], options).trim()
  const unpacked = writePackage(join(folder, archive.replace('.tgz', '')), { '.keep': '' })
  execFileSync('tar', ['-xzf', archive, '-C', unpacked, '--strip-components=1'], options)
  return unpacked
}

async function addAndInstall(source, name) {
  const place = join(folder, `test.${name}`)
  renameSync(source, place)
  const { stdout, stderr } = await app.server.command(['extensions', 'add', place, '--json'])
  expect(stderr).toBe('')
  const { manifest } = JSON.parse(stdout).extension
  await app.button('Settings').click()
  await app.button('Extensions').click()
  await app.page.getByRole('listitem', { name: manifest.name }).getByText('Install').click()
  return manifest.name
}

async function openWith(source, name) {
  const label = await addAndInstall(source, name)
  await app.press('Escape')
  const uuid = await app.arrive({ title: name, text: '' })
  await app.choose('More for this note', 'Open with')
  await app.button(label).click()
  await app.button('Allow').click()
  return uuid
}

async function expectOfficialToRead(uuid, name, text) {
  // At once, while the editor still holds its save back.
  await app.row('Bystander').click()
  await app.untilText(uuid, text)
  await official.sync()
  const { items, componentManager } = official.application
  const note = items.findSureItem(uuid)
  expect([note.text, componentManager.editorForNote(note).featureIdentifier]).toEqual([text, `test.${name}`])
  await app.row(name).click()
}

let components
beforeAll(async () => {
  components = join(fetchPackage('@standardnotes/components@1.2.3'), 'dist')
  await app.add('Note', { title: 'Bystander', text: '' })
  official = await OfficialApp.launch(app.server)
  await official.signIn(app.email, app.password)
})

it("refuses them under the vendor's identifiers", async () => {
  const { code, stderr } = await app.server.command([
    'extensions',
    'add',
    join(components, 'org.standardnotes.code-editor'),
  ])
  expect([code, stderr]).toEqual([1, expect.stringContaining('is reserved')])
})

it.each([
  ['code-editor', '.CodeMirror', 'let answer = 42', 'let answer = 42'],
  ['advanced-markdown-editor', '.CodeMirror', '# Plans', '# Plans'],
  ['plus-editor', '.note-editable', 'Rich words', 'Rich words'],
  ['simple-task-editor', 'input[type=text]', 'Buy quinces\n', '- [ ] Buy quinces'],
])('edits a note with %s, which the official library then reads', async (name, field, typed, stored) => {
  const uuid = await openWith(join(components, `org.standardnotes.${name}`), name)
  await editor().locator(field).first().click()
  await app.page.keyboard.type(typed)
  await expectOfficialToRead(uuid, name, stored)
  await editor().locator(field).first().waitFor()
  await inspectScreen(app.page, name)
})

it('edits a note with an editor on sn-extension-api', async () => {
  const page = `<!doctype html><title>Api</title><textarea aria-label="Text"></textarea>
    <script>var exports = {}, module = {}</script><script src="dist/index.js"></script><script>
    const api = module.exports, box = document.querySelector('textarea')
    api.initialize()
    api.subscribe((text) => (box.value = text))
    box.oninput = () => { api.text = box.value; api.meta = { length: box.value.length } }</script>`
  const uuid = await openWith(writePackage(fetchPackage('sn-extension-api@0.4.0'), { 'index.html': page }), 'api')
  await editor().getByLabel('Text').pressSequentially('Words')
  await expectOfficialToRead(uuid, 'api', 'Words')
  expect(app.contentOf(uuid).appData['test.api']).toEqual({ length: 5 })
})

it('restyles the app and an editor with a theme', async () => {
  await app.row('code-editor').click()
  await addAndInstall(fetchPackage('@standardnotes/solarized-dark-theme@1.4.6'), 'solarized')
  await app.button('Use on this device').click()
  const groundOf = (locator) => locator.evaluate((node) => globalThis.getComputedStyle(node).backgroundColor)
  for (const part of [app.page.locator('.notes-screen'), editor().locator('.CodeMirror')]) {
    await eventually(async () => expect(await groundOf(part)).toBe('rgb(0, 43, 54)'))
  }
  await app.press('Escape')
  await inspectScreen(app.page, 'solarized')
})

it('lets an app at another origin fetch a manifest with credentials, and frame the page with its module and a theme', async () => {
  const files = {
    'index.html':
      '<link rel="stylesheet" href="../test.solarized/dist/dist.css"><script type="module" src="a.js"></script>',
  }
  const report = "getComputedStyle(document.documentElement).getPropertyValue('--background-1')"
  await host(
    app.server,
    'test.module',
    aPackage({}, { ...files, 'a.js': `onload = () => parent.postMessage(${report}, '*')` }),
  )
  const foreign = await openTab(await app.browser.newContext(), 'about:blank')
  await foreign.goto(`file://${writePackage(join(folder, 'app'), { 'index.html': '<p>An app' })}/index.html`)
  const heard = await foreign.evaluate(
    async (address) => {
      const { url } = await (await fetch(address, { credentials: 'include' })).json()
      const frame = Object.assign(globalThis.document.createElement('iframe'), { src: url, sandbox: 'allow-scripts' })
      globalThis.document.body.append(frame)
      return new Promise((resolve) => (globalThis.onmessage = ({ data }) => resolve(data)))
    },
    `${localUrl(app.server)}/extensions/test.module/manifest.json`,
  )
  expect([heard, foreign.complaints]).toEqual(['#002b36', []])
})
