import { OfficialApp, aPackage, host, useServer } from '@notewarden/testing'

const server = useServer({ BLOGS: 'true' })
const PASSWORD = 'a long enough password'

async function registered(email) {
  const app = await OfficialApp.launch(server)
  await app.register(email, PASSWORD)
  return app
}

it('installs a plugin from our manifest, and opens a note with it on another device', async () => {
  const { latest_url, url } = await host(
    server,
    'com.example.slate',
    aPackage({ name: 'Slate', note_type: 'markdown' }),
  )
  const first = await registered('plugins@example.com')
  // The library fetches the manifest. The apps around it make the item.
  const { data: manifest } = await first.application.legacyApi.downloadFeatureUrl(latest_url)
  const { name, area, content_type } = manifest
  await first.application.mutator.createItem(
    content_type,
    { name, area, hosted_url: manifest.url, package_info: manifest },
    true,
  )
  await first.application.mutator.createItem(
    'Note',
    { title: '', text: '', editorIdentifier: manifest.identifier, references: [] },
    true,
  )
  await first.sync()

  const second = await OfficialApp.launch(server)
  await second.signIn('plugins@example.com', PASSWORD)
  const { componentManager, items, features } = second.application
  const editor = componentManager.editorForNote(items.getItems('Note')[0])
  expect([editor.displayName, editor.noteType, componentManager.urlForFeature(editor)]).toEqual([
    'Slate',
    'markdown',
    url,
  ])
  expect(features.getFeatureStatus(editor.uniqueIdentifier)).toBe(second.library.FeatureStatus.Entitled)
  expect((await fetch(url)).status).toBe(200)
})

it('makes a Listed author, publishes, updates and unpublishes', async () => {
  const app = await registered('author@example.com')
  const { listed, actions, items } = app.application
  expect(await listed.getListedAccounts()).toEqual([])
  const author = await listed.requestNewListedAccount()
  const uuid = await app.writeNote('First frost', 'It came **early**.')
  const menu = () => listed.getListedAccountInfo(author, uuid)
  const actionOf = async (label) => (await menu()).actions.find((action) => action.label.startsWith(label))
  const run = async (label) =>
    expect((await actions.runAction(await actionOf(label), items.findSureItem(uuid))).status).toBe(200)
  const read = async (url) => (await fetch(url)).text()

  await run('Publish to a private address')
  const hidden = (await actionOf('Open the post')).url
  expect(await read(hidden)).toContain('It came <strong>early</strong>.')
  expect(await read((await menu()).author_url)).not.toContain('First frost')

  await run('Publish to the blog')
  await app.editNote(uuid, 'It came late.')
  await run('Update')
  const { url } = await actionOf('Open the post')
  expect(await read(url)).toContain('It came late.')
  expect(await read((await menu()).author_url)).toContain('First frost')

  await run('Unpublish')
  expect([(await fetch(url)).status, (await fetch(hidden)).status, await actionOf('Unpublish')]).toEqual([
    404,
    404,
    undefined,
  ])
  expect((await listed.requestNewListedAccount()).authorId).not.toBe(author.authorId)
  expect(app.alerts).toEqual([])
})
