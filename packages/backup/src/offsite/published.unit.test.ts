import { randomBytes } from 'node:crypto'
import { rmSync } from 'node:fs'
import {
  aPackage,
  host,
  makeBlog,
  offsiteSettings,
  post,
  scratchFolder,
  startServer,
  untilCopied,
} from '@notewarden/testing'

it('brings extensions and posts back to a machine that has lost everything', async () => {
  const server = await startServer({ ...offsiteSettings({ OFFSITE_URL: scratchFolder() }), BLOGS: 'true' })
  const page = randomBytes(300_000).toString('hex')
  await host(server, 'com.example.a')
  const editor = await host(server, 'com.example.a', aPackage({}, { 'index.html': page }, { version: '2.0.0' }))
  const device = await server.register()
  const { url } = await post(device, await makeBlog(device), { text: 'Kept elsewhere.' })
  await untilCopied(server)
  await server.kill()
  rmSync(server.dataDir, { recursive: true })

  expect(await server.command(['restore', '--offsite'])).toMatchObject({ code: 0 })
  await server.restart()
  expect(await (await fetch(editor.url)).text()).toBe(page)
  expect(await (await fetch(url)).text()).toContain('Kept elsewhere.')
})
