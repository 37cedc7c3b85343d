import { listedAuthors, makeBlog, post } from '@notewarden/testing'
import { useApp } from '@notewarden/testing/dist/app-scene'
import { inspectScreen, localUrl, openTab } from '@notewarden/testing/dist/web-app'

const app = useApp({ BLOGS: 'true' })
const TEXT = `It came **early** this year, and took the [dahlias](https://example.com/dahlias).[^1]

## What lived

- [x] Kale
- [ ] Basil

> Never plant before the ice saints.

| Bed | Lowest |
| --- | ---: |
| North | −3 °C |

\`\`\`sh
echo "${'a long line '.repeat(12)}"
\`\`\`

[^1]: All of them.
`

const openDialog = () => app.choose('More for this note', 'Publish to a blog')
const addressOfPost = () => app.page.getByRole('dialog').getByRole('link').getAttribute('href')
const read = async (url) => (await fetch(url.replace('localhost', '127.0.0.1'))).text()
let uuid

async function visit(url, name) {
  const page = await openTab(app.page.context(), url)
  await inspectScreen(page, name)
  await page.setViewportSize({ width: 320, height: 600 })
  expect([await page.evaluate('document.documentElement.scrollWidth'), page.complaints]).toEqual([320, []])
  return page
}

it('warns before the first post, and publishes a note with its picture', async () => {
  uuid = await app.arrive({ title: 'First frost', text: TEXT })
  const bytes = await app.page.screenshot({ clip: { x: 0, y: 0, width: 200, height: 100 } })
  await app.text.press('Control+End')
  await app.transfer('paste', { files: [{ name: 'garden.png', type: 'image/png', bytes }] })
  await app.untilStored(() =>
    expect([app.other.list('SN|File').length, app.contentOf(uuid).text]).toEqual([
      1,
      expect.stringContaining('attachment:'),
    ]),
  )
  await openDialog()
  await app.see('A post is not encrypted. The server and its operator can read it')
  await app.button('Make a blog').click()
  await app.button('Publish to a private address').click()
  await app.see('Only who has this address finds it.')
  expect(await read(await addressOfPost())).toContain('<strong>early</strong>')
  await app.button('Publish to the blog').click()
  await app.see('Anyone can find it on the blog.')
  await inspectScreen(app.page, 'publish-dialog')
  const page = await visit(await addressOfPost(), 'blog-post')
  await page.getByRole('img').scrollIntoViewIfNeeded()
  expect(await page.getByRole('img').evaluate((image) => image.decode().then(() => image.naturalWidth))).toBe(200)
  await page.close()
  await app.press('Escape')
})

it('updates the post with what was just typed', async () => {
  await app.text.press('Control+Home')
  await app.page.keyboard.type('Postscript. ')
  await openDialog()
  await app.button('Update the post').click()
  await app.see('The post is updated.')
  expect(await read(await addressOfPost())).toContain('Postscript. It came')
  await app.press('Escape')
})

it('names the blog, and unpublishes a post whose note is gone', async () => {
  await app.clear()
  await app.button('Settings').click()
  await app.button('Blog').click()
  await app.page.getByLabel('Name').fill('The allotment')
  await app.page.getByLabel('Description').fill('What grew, and what did not.')
  await app.page.getByLabel('Address').fill('allotment')
  await app.button('Save').click()
  await app.see('Saved.')
  expect(await app.page.getByLabel('Address').inputValue()).toBe('allotment')
  await inspectScreen(app.page, 'blog-settings')

  const index = await visit(`${localUrl(app.server)}/blogs/allotment`, 'blog-index')
  await index.getByRole('link', { name: 'First frost' }).click()
  await index.getByRole('link', { name: 'The allotment' }).click()
  await app.button('Unpublish First frost').click()
  await app.see('To publish a note')
  await index.reload()
  await index.getByText('Nothing is published here yet.').waitFor()
})

it('has a page of settings for the official apps, which works without a script', async () => {
  const device = await app.server.register()
  await post(device, await makeBlog(device))
  const [{ authorId, secret }] = await listedAuthors(device)
  const page = await visit(`${localUrl(app.server)}/authors/${authorId}/settings?secret=${secret}`, 'listed-settings')
  await page.getByLabel('Name').fill('Grüße & more')
  await page.keyboard.press('Enter')
  await page.getByText('Saved.').waitFor()
  expect(await page.getByLabel('Name').inputValue()).toBe('Grüße & more')
  await page.getByRole('checkbox').check()
  await page.getByRole('button', { name: 'Delete the blog' }).click()
  await page.getByText('The blog is deleted').waitFor()
  expect(await listedAuthors(device)).toEqual([])
})
