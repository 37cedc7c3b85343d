import { randomUUID } from 'node:crypto'
import {
  aSharedCopy,
  eventually,
  listedAuthors,
  makeBlog,
  post,
  tryToPost,
  uploadFile,
  useServer,
} from '@notewarden/testing'
import { SaxesParser } from 'saxes'

const server = useServer({ BLOGS: 'true' })

const read = async (url) => (await fetch(url)).text()
const statusOf = async (url) => (await fetch(url)).status
const admin = (device, method, path, body) => server.admin(method, `/admin/api/users/${device.userUuid}${path}`, body)
const send = (url, body) => fetch(url, { method: 'POST', body: JSON.stringify(body) })

async function anAuthor() {
  const device = await server.register()
  return { device, blog: await makeBlog(device) }
}

async function menuOf(device, itemUuid = randomUUID()) {
  const { hostUrl, authorId, secret } = (await listedAuthors(device)).at(-1)
  return (await fetch(`${hostUrl}/authors/${authorId}/extension?secret=${secret}&item_uuid=${itemUuid}`)).json()
}

/** Each element's texts, by its name. Throws on what is not well-formed. */
function readXml(xml) {
  const texts = {}
  const parser = new SaxesParser()
  let name
  parser.on('opentag', (tag) => (name = tag.name))
  parser.on('closetag', () => (name = undefined))
  parser.on('text', (text) => name && (texts[name] ??= []).push(text))
  parser.write(xml).close()
  return texts
}

it('shows a post on its page, in the index and in the feed, as text and without a script', async () => {
  const { device, blog: made } = await anAuthor()
  const profile = { name: '<i>Mine</i>', about: '"><script>\u0008', handle: ' Field-Notes ', language: 'DE-at' }
  const { blog } = (await device.request('PUT', `/v1/blogs/${made.id}`, profile)).data
  const { url, itemUuid } = await post(device, blog, {
    title: '</title><b>Grüße & ]]>',
    text: 'One **two**\u0001 <script>',
  })
  expect(url).toBe(`${server.url}/blogs/field-notes/title-b-gr%C3%BC%C3%9Fe`)

  const [page, index, feed] = [await fetch(url), await read(blog.url), await fetch(`${blog.url}/feed.xml`)]
  expect(page.headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; style-src 'sha256-[^;]*; (?!.*script)/,
  )
  for (const html of [await page.text(), index]) {
    expect(html).toMatch(/<html lang="de-AT">[^]*<time[^>]*>\d+\. /)
    expect(html).toContain('&lt;/title&gt;&lt;b&gt;Grüße &amp; ]]&gt;')
    expect(html).not.toMatch(new RegExp(`<script|<i>|<b>|${itemUuid}|${device.userUuid}|${device.email}`))
  }
  expect(new URL(/<h2[^>]*><a href="([^"]+)"/.exec(index)[1], blog.url).href).toBe(url)
  expect(feed.headers.get('content-type')).toBe('application/atom+xml; charset=utf-8')
  expect(readXml(await feed.text())).toMatchObject({
    title: ['<i>Mine</i>', '</title><b>Grüße & ]]>'],
    content: ['<p dir="auto">One <strong>two</strong> &lt;script&gt;</p>\n'],
  })
  expect((await fetch(url, { headers: { 'If-None-Match': page.headers.get('etag') } })).status).toBe(304)
})

it('keeps the address through an update, and does not bring back what was unpublished', async () => {
  const { device, blog } = await anAuthor()
  const first = await post(device, blog, { title: 'Same' })
  expect((await post(device, blog, { title: 'Same' })).url).toBe(`${first.url}-2`)
  const update = { title: 'Renamed', text: 'Better.', visibility: undefined }
  expect(await post(device, blog, update, first.itemUuid)).toMatchObject({
    url: first.url,
    publishedAt: first.publishedAt,
  })
  expect(await read(first.url)).toContain('Better.')
  await device.request('DELETE', `/v1/blogs/${blog.id}/posts/${first.itemUuid}`)
  expect((await tryToPost(device, blog, update, first.itemUuid)).status).toBe(404)
  expect(await statusOf(first.url)).toBe(404)
})

it('shows a private post at its address alone', async () => {
  const { device, blog } = await anAuthor()
  const open = await post(device, blog, { title: 'Quince' })
  const hidden = await post(device, blog, { title: 'Quince', visibility: 'private' }, open.itemUuid)
  expect(hidden.url).toMatch(/\/posts\/[0-9a-f]{32}$/)
  const page = await fetch(hidden.url)
  expect([page.headers.get('x-robots-tag'), page.headers.get('referrer-policy')]).toEqual(['noindex', 'no-referrer'])
  expect(await page.text()).toMatch(new RegExp(`^(?![^]*${blog.handle})[^]*Quince`))
  expect((await read(blog.url)) + (await read(`${blog.url}/feed.xml`))).not.toContain('Quince')
  expect(await statusOf(open.url)).toBe(404)
})

it('pages a long index', async () => {
  const { device, blog } = await anAuthor()
  for (let number = 1; number <= 31; number++) {
    const row = [
      blog.id,
      randomUUID(),
      randomUUID(),
      device.userUuid,
      `${blog.id}/${number}`,
      number,
      `Post ${number}.`,
    ]
    await server.query("INSERT INTO posts VALUES (?, ?, ?, ?, ?, 1, 1, ?, 1, ?, '', '', '')", row)
  }
  const titlesAt = async (url) => (await read(url)).match(/Post \d+\.|Older posts|Newer posts/g)
  expect((await titlesAt(blog.url)).slice(-2)).toEqual(['Post 2.', 'Older posts'])
  expect(await titlesAt(`${blog.url}?page=2`)).toEqual(['Post 1.', 'Newer posts'])
  expect([await statusOf(`${blog.url}?page=3`), (await titlesAt(`${blog.url}/feed.xml`)).length]).toEqual([404, 20])
})

it('takes a large note from the Listed menu whole, and names the limit of a larger one', async () => {
  const { device } = await anAuthor()
  const [{ url }] = (await menuOf(device)).actions
  const references = Array.from({ length: 2000 }, () => ({ uuid: randomUUID(), content_type: 'Note' }))
  const noteWith = (text) => ({
    items: [{ uuid: randomUUID(), content_type: 'Note', content: { references, title: 'Long', text } }],
  })
  const published = await (await send(url, noteWith(`${'Many words. '.repeat(150_000)}The end.`))).json()
  expect(await read(published.post.url)).toMatch(/<title>Long[^]*The end\.<\/p>/)
  expect((await (await send(url, noteWith('a'.repeat(2_100_000)))).json()).error.message).toContain('2 MiB')
  expect((await send(url, noteWith('a'.repeat(6_300_000)))).status).toBe(413)
  expect((await send(url.replace(/secret=./, 'secret=x'), noteWith('a'.repeat(6_300_000)))).status).toBe(404)
  expect((await send(url, { items: [{ uuid: randomUUID(), content: '004:ciphertext' }] })).status).toBe(400)
})

it('refuses a note that takes too much memory to lay out, and publishes the next', async () => {
  const { device, blog } = await anAuthor()
  const { status, data } = await tryToPost(device, blog, { text: '- a\n'.repeat(500_000) })
  expect([status, data.error.message]).toEqual([400, expect.stringContaining('128 MB to lay out')])
  expect(await read((await post(device, blog)).url)).toContain('Words.')
})

it("ends an author's secret with the session that it was given to", async () => {
  const { device } = await anAuthor()
  const other = await server.signIn(device)
  const [own, others] = [await menuOf(device), await menuOf(other)]
  expect(await statusOf(others.settings_url)).toBe(200)
  await device.request('DELETE', `/v1/sessions/${other.sessionUuid}`)
  expect([await statusOf(others.settings_url), await statusOf(own.settings_url)]).toEqual([404, 200])
  await server.query('UPDATE sessions SET read_only = 1 WHERE uuid = ?', [device.sessionUuid])
  expect(await listedAuthors(device)).toEqual([])
})

it('renames, unpublishes and deletes through the forms of the settings page', async () => {
  const [{ device, blog }, neighbour] = [await anAuthor(), await anAuthor()]
  const { itemUuid, url } = await post(device, blog)
  const { settings_url } = await menuOf(device)
  const submit = async (fields) =>
    (await fetch(settings_url, { method: 'POST', body: new URLSearchParams(fields) })).text()
  const profile = { action: 'save', name: 'Orchard', about: 'Trees' }
  expect(await submit({ ...profile, handle: neighbour.blog.handle })).toMatch(
    /Another blog has this address[^]*value="Orchard"/,
  )
  expect(await submit({ ...profile, handle: '../a' })).toContain('The address takes up to 40 letters')
  expect(await submit({ ...profile, handle: blog.handle, language: 'German' })).toContain('Give the language as a code')
  await submit({ ...profile, handle: blog.handle })
  await submit({ action: 'unpublish', item_uuid: itemUuid })
  expect([(await menuOf(device)).display_name, await statusOf(url)]).toEqual(['Orchard', 404])
  await post(device, blog)
  await submit({ action: 'delete' })
  expect([
    await statusOf(blog.url),
    await server.query('SELECT uuid FROM posts WHERE blog_uuid = ?', [blog.id]),
  ]).toEqual([404, []])
})

it('limits the blogs of an account', async () => {
  const device = await server.register()
  const answers = await Promise.all(Array.from({ length: 11 }, () => device.request('POST', '/v1/blogs')))
  expect(answers.flatMap(({ data }) => data.error?.message ?? [])).toEqual([
    'An account can have 10 blogs. Delete one first.',
  ])
})

it('counts posts against the quota for attachments, or without a plan against that for notes', async () => {
  const { device, blog } = await anAuthor()
  expect((await server.command(['users', 'quota', device.email, '8KiB'])).code).toBe(0)
  const large = { text: 'a'.repeat(2500) }
  const { itemUuid } = await post(device, blog, large)
  expect((await admin(device, 'GET', '')).data.fileBytes).toBeGreaterThan(5000)
  expect((await tryToPost(device, blog, large)).data.error.tag).toBe('no-space')
  expect((await device.request('POST', '/v1/share-links', aSharedCopy(4096))).data.error.tag).toBe('no-space')
  await expect(uploadFile(device, Buffer.alloc(4096), randomUUID())).rejects.toThrow('does not fit the quota')

  await server.query('UPDATE subscriptions SET ends_at = 1 WHERE user_uuid = ?', [device.userUuid])
  await server.restart({ DEFAULT_PLAN: 'none' })
  await post(device, blog, large)
  await server.command(['users', 'notes-quota', device.email, '1KiB'])
  expect((await tryToPost(device, blog, large)).data.error.tag).toBe('no-space')
  await post(device, blog, { text: 'Shorter.' }, itemUuid)
})

it("hides a disabled account's posts, and deletes a deleted one's", async () => {
  const { device, blog } = await anAuthor()
  const urls = [
    blog.url,
    `${blog.url}/feed.xml`,
    (await post(device, blog)).url,
    (await post(device, blog, { visibility: 'private' })).url,
  ]
  urls.push((await menuOf(device)).url)
  const statuses = async () => new Set(await Promise.all(urls.map(statusOf)))
  await server.command(['users', 'disable', device.email, '--yes'])
  expect(await statuses()).toEqual(new Set([404]))
  await server.command(['users', 'enable', device.email])
  expect(await statuses()).toEqual(new Set([200]))
  await admin(device, 'DELETE', '')
  expect(await statuses()).toEqual(new Set([404]))
  const left = 'SELECT uuid FROM posts WHERE user_uuid = ? UNION SELECT uuid FROM blogs WHERE user_uuid = ?'
  await eventually(async () => expect(await server.query(left, [device.userUuid, device.userUuid])).toEqual([]))
})

it('carries posts in a backup, limits a reader, and with BLOGS off serves none but lets them be deleted', async () => {
  const { device, blog } = await anAuthor()
  const { url, itemUuid } = await post(device, blog, { text: `Kept. ${'a'.repeat(2_000_000)}` })
  const backup = `${server.home}/backup.tar`
  await server.command(['backup', backup])
  await device.request('DELETE', `/v1/blogs/${blog.id}`)
  await server.stop()
  expect((await server.command(['restore', backup])).code).toBe(0)
  await server.restart({ RATE_LIMITS: 'true' })
  expect(await read(url)).toContain('Kept.')
  let served = 1
  while (served < 100 && (await fetch(url, { method: 'HEAD' })).status === 200) served++
  expect([served, await statusOf(blog.url)]).toEqual([66, 429])

  await server.restart({ BLOGS: '' })
  expect([await statusOf(url), await statusOf(blog.url), await listedAuthors(device)]).toEqual([404, 404, []])
  expect((await tryToPost(device, blog)).data.error.message).toContain('switched off')
  expect((await device.request('GET', `/v1/blogs?item_uuid=${itemUuid}`)).data).toMatchObject({
    enabled: false,
    blogs: [{ post: { url } }],
  })
  expect((await device.request('DELETE', `/v1/blogs/${blog.id}`)).status).toBe(204)
})
