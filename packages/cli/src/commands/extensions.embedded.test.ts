import { symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { aPackage, scratchFolder, useServer, writePackage, zipOf } from '@notewarden/testing'

const server = useServer()
const run = (...args) => server.command(['extensions', ...args])

it('adds a folder and a zip, allows a host, lists and removes', async () => {
  const files = aPackage({ name: 'Slate' }, { '.env': 'SECRET=1', 'node_modules/a/index.js': '', 'lib/a.js': 'let a' })
  const folder = writePackage(join(scratchFolder(), 'com.example.slate'), files)
  const address = `${server.url}/extensions/com.example.slate/manifest.json`
  expect((await run('add', `${folder}/`)).stdout).toBe(
    `Added the editor Slate 1.0.0. The address to paste into an app: ${address}\n`,
  )
  const statusOf = async (path) => (await fetch(new URL(path, address))).status
  expect([await statusOf('lib/a.js'), await statusOf('.env'), await statusOf('node_modules/a/index.js')]).toEqual([
    200, 404, 404,
  ])

  writeFileSync(`${folder}.zip`, zipOf(aPackage({ name: 'Slate' }, {}, { version: '1.1.0' })))
  expect((await run('add', `${folder}.zip`)).stdout).toContain('Updated Slate from 1.0.0 to 1.1.0.')
  expect((await run('allow', 'com.example.slate', 'cdn.example.com')).stdout).toContain(
    'may contact https://cdn.example.com.',
  )
  expect((await run('list')).stdout.split('\n')[1].split(/ {2,}/)).toEqual([
    'com.example.slate',
    '1.1.0',
    'editor',
    'https://cdn.example.com',
    address,
  ])
  expect((await run('remove', 'com.example.slate')).code).toBe(0)
  expect(JSON.parse((await run('list', '--json')).stdout)).toEqual([])
})

it('names what it refuses', async () => {
  const folder = writePackage(join(scratchFolder(), 'org.standardnotes.code-editor'), aPackage())
  const refusalOf = async (...args) => {
    const { code, stderr } = await run(...args)
    expect(code).toBe(1)
    return stderr
  }
  expect(await refusalOf('add', folder)).toContain('"org.standardnotes.code-editor" is reserved')
  symlinkSync(join(folder, 'index.html'), join(folder, 'other.html'))
  expect(await refusalOf('add', folder)).toContain('"other.html" is a link')
  expect(await refusalOf('add', `${folder}.zip`)).toContain('It does not exist')
  expect(await refusalOf('remove', 'com.example.none')).toContain('hosts no extension with that identifier')
})
