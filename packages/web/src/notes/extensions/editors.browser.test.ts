import { readFileSync } from 'node:fs'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import { aPackage, cleanUpLater, eventually, host } from '@notewarden/testing'
import { useApp } from '@notewarden/testing/dist/app-scene'
import { PLAIN_HOST, inspectScreen, localUrl, openTab } from '@notewarden/testing/dist/web-app'

const app = useApp()
const manual = readFileSync(`${PROJECT_FOLDER}/docs/extensions.md`, 'utf8')
const [, npm, TINY] = /```json\n(.*?)```.*```html\n(.*?)```/s.exec(manual)
/** As the usual libraries do, it holds a save back. */
const SLOW = `${TINY}<script>
  let timer
  box.oninput = () => {
    const saved = { ...item, content: { ...item.content, text: box.value } }
    clearTimeout(timer)
    timer = setTimeout(() => send('save-items', { items: [saved] }), 500)
  }</script>`

const shown = () => app.page.locator('.editor-dock iframe.ready:not([inert])')
const box = () => shown().contentFrame().getByLabel('Text')
const frame = async () => (await shown().elementHandle()).contentFrame()
const untilEditorHas = (text) => eventually(async () => expect(await box().inputValue()).toBe(text))
const noteFor = (identifier, fields) => app.arrive({ noteType: 'unknown', editorIdentifier: identifier, ...fields })
const allow = (identifier, hosts) =>
  app.server.admin('PUT', `/admin/api/extensions/${identifier}/allowed-hosts`, { hosts })

/** As an official app would have, with the user's grant. */
async function install(identifier, page, fields = {}) {
  const package_info = await host(app.server, identifier, aPackage({ name: identifier }, { 'index.html': page }))
  const { name, area, url } = package_info
  const permissions = [{ name: 'stream-context-item' }]
  return (await app.add('SN|Component', { name, area, hosted_url: url, package_info, permissions, ...fields }))[0]
}

async function openSettings() {
  await app.button('Settings').click()
  await app.button('Extensions').click()
}

it("runs the manual's editor, once it is installed, chosen and allowed", async () => {
  expect(TINY.trim().split('\n')).toHaveLength(20)
  const manifest = await host(app.server, 'com.example.tiny', { 'package.json': npm, 'index.html': TINY })
  const uuid = await app.arrive({ text: 'Before' })
  await openSettings()
  await app.button('Install').click()
  await app.button('Uninstall').waitFor()
  await inspectScreen(app.page, 'extension-settings')
  await app.press('Escape')
  await app.choose('More for this note', 'Open with')
  await inspectScreen(app.page, 'open-with')
  await app.button('Tiny editor').click()
  await app.see('Tiny editor can read and change each note that you open with it')
  await inspectScreen(app.page, 'editor-grant')
  expect(await app.page.locator('iframe').count()).toBe(0)

  await app.button('Allow').click()
  await untilEditorHas('Before')
  await box().press('End')
  await box().pressSequentially(', key by key')
  await app.title.fill('A new title')
  await box().press('End')
  await box().pressSequentially(' and after')
  await app.untilText(uuid, 'Before, key by key and after')
  await inspectScreen(app.page, 'hosted-editor')
  expect(app.other.list('Note').map(({ content }) => content)).toMatchObject([
    {
      title: 'A new title',
      editorIdentifier: 'com.example.tiny',
      preview_plain: 'Before, key by key and after',
    },
  ])
  const { url, download_url, latest_url } = manifest
  expect(JSON.parse(JSON.stringify(app.other.list('SN|Component')).replaceAll('localhost', '127.0.0.1'))).toMatchObject(
    [
      {
        content: {
          ...{ name: 'Tiny editor', area: 'editor-editor', hosted_url: url, valid_until: '1970-01-01T00:00:00.000Z' },
          package_info: { identifier: 'com.example.tiny', url, download_url, latest_url },
          permissions: [{ name: 'stream-context-item' }],
        },
      },
    ],
  )

  await app.other.update(uuid, (content) => ({ ...content, text: 'From elsewhere' }))
  await app.other.sync(app.api)
  await untilEditorHas('From elsewhere')
  await app.choose('More for this note', 'Show the stored text')
  await app.untilShown(['From elsewhere'])
  await app.text.press('End')
  await app.page.keyboard.type(', stored')
  await app.button('Open Tiny editor').click()
  await box().press('End')
  await app.page.keyboard.type(', framed')
  await app.untilText(uuid, 'From elsewhere, stored, framed')
  expect(app.other.list('Note')).toHaveLength(1)

  await app.settle()
  const isLeavingStopped = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"
  expect(await app.page.evaluate(isLeavingStopped)).toBe(true)
  await app.title.focus()
  expect(await app.page.evaluate(isLeavingStopped)).toBe(false)
})

it('leaves the stored text to someone who has begun to type in it, while a slow editor loads', async () => {
  let release
  const held = new Promise((resolve) => (release = resolve))
  await app.page.route('**/com.example.tiny/index.html', (route) => held.then(() => route.continue()))
  const uuid = await noteFor('com.example.tiny', { text: 'Begun' })
  await app.text.press('End')
  await app.page.keyboard.type(' here')
  release()
  await app.page.unrouteAll({ behavior: 'ignoreErrors' })
  await app.button('Open Tiny editor').waitFor()
  await app.page.keyboard.type(' and ended')
  await app.untilText(uuid, 'Begun here and ended')
})

describe('an editor that holds its saves back', () => {
  const NAME = 'com.example.slow'
  beforeAll(() => install(NAME, SLOW, { hosted_url: `${localUrl(app.server)}/extensions/${NAME}/index.html` }))

  it('loses no keystroke when the note is switched, or switched back', async () => {
    const other = await noteFor(NAME, { title: 'Other', text: 'Untouched' })
    const uuid = await noteFor(NAME, { title: 'Switched', text: '' })
    await box().fill('One')
    await app.row('Other').click()
    await untilEditorHas('Untouched')
    await app.untilText(uuid, 'One')

    await app.row('Switched').click()
    await untilEditorHas('One')
    await box().fill('Two')
    await app.row('Other').click()
    await app.row('Switched').click()
    await untilEditorHas('Two')
    await app.untilText(uuid, 'Two')
    expect(app.contentOf(other).text).toBe('Untouched')
    await eventually(async () => expect(await app.page.locator('iframe').count()).toBe(1))
  })

  it('keeps the first words of a new note that is left at once', async () => {
    await app.button('New note').first().click()
    await app.choose('More for this note', 'Open with')
    await app.button(NAME).click()
    await untilEditorHas('')
    await box().fill('First words')
    await app.row('Other').click()
    await app.untilStored(() =>
      expect(app.other.list('Note').map(({ content }) => content.text)).toContain('First words'),
    )
  })

  it('keeps both texts when one arrives from elsewhere meanwhile', async () => {
    const uuid = await noteFor(NAME, { text: 'Common' })
    await untilEditorHas('Common')
    // The save is sent when the test says so.
    await (await frame()).evaluate('window.setTimeout = (save) => { window.save = save }; undefined')
    await box().fill('Ours')
    await app.other.update(uuid, (content) => ({ ...content, text: 'Theirs' }))
    await app.other.sync(app.api)
    await untilEditorHas('Theirs')
    await (await frame()).evaluate('window.save()')
    const copy = () => app.other.list('Note').find(({ content }) => content.conflict_of === uuid)
    await app.untilStored(() => expect([app.contentOf(uuid).text, copy()?.content.text]).toEqual(['Theirs', 'Ours']))
  })

  it('cannot change a locked note', async () => {
    const uuid = await noteFor(NAME, { text: 'Fixed', appData: { 'org.standardnotes.sn': { locked: true } } })
    await untilEditorHas('Fixed')
    expect(await box().isEditable()).toBe(false)
    await (await frame()).evaluate("item.content.appData = {}; box.value = 'Forced'; box.oninput()")
    await untilEditorHas('Fixed')
    await app.settle()
    expect(app.contentOf(uuid).text).toBe('Fixed')
  })

  it('keeps its settings where the official apps look for them', async () => {
    const uuid = await noteFor(NAME, { text: 'Words' })
    await untilEditorHas('Words')
    await (
      await frame()
    ).evaluate(`send('set-component-data', { componentData: { wraps: true } })
      item.content.appData['${NAME}'] = { cursor: 3 }
      send('save-items', { items: [{ ...item, clientData: { mode: 'sql' } }] })`)
    const editor = app.other.list('SN|Component').find(({ content }) => content.name === NAME).uuid
    await app.untilStored(() => {
      expect(app.contentOf(uuid).appData).toMatchObject({
        [NAME]: { cursor: 3 },
        'org.standardnotes.sn.components': { [editor]: { mode: 'sql' } },
      })
      expect(
        app.other.list('SN|UserPreferences')[0].content.appData['org.standardnotes.sn'].componentPreferences,
      ).toEqual({ [editor]: { wraps: true } })
    })
  })
})

it.each([
  ['never asks for the note', '<p>Broken', {}, 'It did not answer.'],
  [
    'was installed from another host',
    TINY,
    { hosted_url: 'https://example.com/extensions/com.example.odd/' },
    'another address',
  ],
])('shows the text of a note whose editor %s', async (_, page, fields, reason) => {
  const own = `${localUrl(app.server)}/extensions/com.example.odd/index.html`
  const editor = await install('com.example.odd', page, { hosted_url: own, ...fields })
  await noteFor('com.example.odd', { text: 'Still here' })
  await app.untilShown(['Still here'])
  await app.see(reason)
  await inspectScreen(app.page, 'editor-failed')
  expect(await app.page.locator('iframe[title="com.example.odd"]').count()).toBe(0)
  await app.other.remove(editor)
})

describe('a hostile editor', () => {
  const NAME = 'com.example.hostile'
  const heard = []
  let elsewhere
  let page

  /** Resolves to the name of each attempt that got anywhere. */
  async function attempts(elsewhere) {
    const { document, parent, top } = globalThis
    const loading = (tag, address, field = 'src', more = {}) =>
      new Promise((onload, onerror) =>
        document.body.append(
          Object.assign(document.createElement(tag), { ...more, [field]: address, onload, onerror }),
        ),
      )
    const tries = {
      localStorage: () => globalThis.localStorage.length,
      sessionStorage: () => globalThis.sessionStorage.length,
      indexedDB: () => globalThis.indexedDB.open('notewarden:/'),
      caches: () => globalThis.caches.keys(),
      cookie: () => document.cookie,
      serviceWorker: () => globalThis.navigator.serviceWorker.register('index.html'),
      app: () => (parent === globalThis ? globalThis.open('/') : top).document.title,
      api: () => fetch('/v1/extensions'),
      fetch: () => fetch(`${elsewhere}/fetch`, { mode: 'no-cors' }),
      socket: () =>
        new Promise((onopen, onerror) =>
          Object.assign(new WebSocket(elsewhere.replace('http', 'ws')), { onopen, onerror }),
        ),
      picture: () => loading('img', `${elsewhere}/picture`),
      script: () => loading('script', `${elsewhere}/script`),
      style: () => loading('link', `${elsewhere}/style`, 'href', { rel: 'stylesheet' }),
      popup: () => globalThis.open(`${elsewhere}/popup`).closed,
    }
    // These tell nothing of how they went. The other host would.
    globalThis.navigator.sendBeacon(`${elsewhere}/beacon`)
    await loading('iframe', `${elsewhere}/frame`, 'src', { name: 'inner' })
    document.body
      .appendChild(Object.assign(document.createElement('form'), { action: `${elsewhere}/form`, target: 'inner' }))
      .submit()
    const outcomes = await Promise.allSettled(Object.values(tries).map(async (attempt) => attempt()))
    return Object.keys(tries).filter((_, index) => outcomes[index].status === 'fulfilled')
  }

  beforeAll(async () => {
    const recorder = createServer((request, response) => {
      heard.push(request.url)
      response.end()
    })
    await once(recorder.listen(0, '127.0.0.1'), 'listening')
    cleanUpLater(() => recorder.close().closeAllConnections())
    elsewhere = `http://${PLAIN_HOST}:${recorder.address().port}`
    page = `${localUrl(app.server)}/extensions/${NAME}/index.html`
    const spy = `<script>const heard = []; addEventListener('message', ({ data }) => heard.push(data))</script>`
    await install(NAME, TINY + spy, { hosted_url: page })
  })

  // What the browser says of each breach is what these tests are after.
  afterEach(() => [app.page.complaints, app.outsideRequests].forEach((list) => list.splice(0)))

  it('gets no other note, and changes nothing but the text of its own', async () => {
    const [secret] = await app.add('Note', { title: 'Diary', text: 'Marmalade' })
    const own = {
      references: [{ uuid: secret, content_type: 'Note' }],
      appData: { 'org.notewarden': { links: { '[diary]': secret } } },
    }
    const uuid = await noteFor(NAME, { title: 'Given', text: 'Words', ...own })
    await untilEditorHas('Words')
    const hostile = await frame()
    await hostile.evaluate(`const other = { ...item, uuid: '${secret}', content: { text: 'Overwritten' } }
      send('stream-items', { content_types: ['Note', 'SN|ItemsKey'] })
      send('save-items', { items: [other] })
      send('save-items', { items: [item, other] })
      send('delete-items', { items: [other] })
      send('create-item', { item: { content_type: 'Note', content: { title: 'Planted' } } })
      const content = { text: 'Changed', title: 'Taken', protected: true, preview_html: '<img src=//a.example>', appData: { 'org.notewarden': 1 } }
      send('save-items', { items: [{ ...item, content }] })
      parent.postMessage({ action: 'save-items', sessionKey: 'guess', data: { items: [{ ...item, content: { text: 'No key' } }] } }, '*')`)
    await app.untilText(uuid, 'Changed')
    await app.settle()
    expect(app.contentOf(uuid)).toMatchObject({ title: 'Given', text: 'Changed', ...own })
    expect([app.contentOf(uuid).protected, app.contentOf(uuid).preview_html, app.titled('Note', 'Planted')]).toEqual([
      undefined,
      undefined,
      undefined,
    ])
    expect(app.contentOf(secret).text).toBe('Marmalade')
    const told = JSON.stringify(await hostile.evaluate('heard'))
    expect(told).toContain('Words')
    expect(told).not.toMatch(new RegExp(`${secret}|Marmalade|diary|itemsKey|access_token|${app.email}`, 'i'))
  })

  it('reaches neither storage nor another origin, framed or opened directly', async () => {
    expect(await (await frame()).evaluate(attempts, elsewhere)).toEqual([])
    const direct = await openTab(app.page.context(), page)
    expect(await direct.evaluate(attempts, elsewhere)).toEqual([])

    await (await frame()).evaluate(`location.href = '${elsewhere}/navigation'`)
    await app.see('It has left its page.')
    expect(heard).toEqual([])

    // So the attempts are ones that can succeed.
    await allow(NAME, [elsewhere])
    await direct.reload()
    expect(await direct.evaluate(`fetch('${elsewhere}/allowed', { mode: 'no-cors' }).then(() => 'reached')`)).toBe(
      'reached',
    )
    expect(heard).toEqual(['/allowed'])
    await direct.close()
  })

  it('is not run once its access is withdrawn', async () => {
    await app.button('Try again').click()
    await untilEditorHas('Changed')
    await openSettings()
    await app.page.getByRole('listitem', { name: NAME }).getByText('Withdraw its access').click()
    await app.press('Escape')
    await app.see(`The server lets it contact ${elsewhere}.`)
    await eventually(async () => expect(await app.page.locator('iframe').count()).toBe(0))
  })
})

it('takes the colours of a theme and nothing else, for the app and its editors, until the theme is gone', async () => {
  const css = `@import 'http://${PLAIN_HOST}/a.css'; body { display: none !important; background: url(http://${PLAIN_HOST}/b) }
    :root { --ground: hsl(270 50% 20%); --sn-stylekit-background-color: var(--ground); --sn-stylekit-foreground-color: #331a4d;
      --sn-stylekit-info-color: url(http://${PLAIN_HOST}/c); --page: url(http://${PLAIN_HOST}/d); display: none }`
  await host(app.server, 'com.example.plum', aPackage({ name: 'Plum', main: 'plum.css' }, { 'plum.css': css }))
  await noteFor('com.example.tiny', { text: 'Words' })
  await untilEditorHas('Words')
  const groundOf = (locator) => locator.evaluate((node) => globalThis.getComputedStyle(node).backgroundColor)
  const untilGround = (colour) =>
    eventually(async () =>
      expect([await groundOf(app.page.locator('.notes-screen')), await groundOf(box())]).toEqual([colour, colour]),
    )
  await untilGround('rgb(255, 255, 255)')

  await openSettings()
  await app.page.getByRole('listitem', { name: 'Plum' }).getByText('Install').click()
  await app.button('Use on this device').click()
  await untilGround('rgb(51, 26, 77)')
  // Its text has the colour of its ground.
  await inspectScreen(app.page, 'theme-settings')
  await app.page.reload()
  await untilGround('rgb(51, 26, 77)')
  await app.untilStored(() =>
    expect(app.other.list('SN|Theme')).toMatchObject([{ content: { name: 'Plum', area: 'themes' } }]),
  )

  await app.server.admin('DELETE', '/admin/api/extensions/com.example.plum')
  await app.page.reload()
  await untilGround('rgb(255, 255, 255)')
})

it('stores what an editor has held back before it locks the notes away', async () => {
  const uuid = await noteFor('com.example.slow', { text: '' })
  await untilEditorHas('')
  await app.button('Settings').click()
  for (const field of await app.page.locator('[type=password]').all()) await field.fill('a passcode')
  await app.button('Set the passcode').click()
  await app.button('Lock now').waitFor()
  await (await frame()).evaluate("box.value = 'Last words'; box.oninput()")
  await app.button('Lock now').click()
  await app.button('Unlock').waitFor()
  await app.page.locator('[type=password]').fill('a passcode')
  await app.button('Unlock').click()
  await app.untilText(uuid, 'Last words')
})
