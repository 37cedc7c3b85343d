import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Notebook, createKeyParams, deriveRootKey, exportBackup } from '@notewarden/client'
import { NOTEWARDEN_COMMAND, expectOneSentence, scratchFolder } from '@notewarden/testing'
import { zipSync } from 'fflate'
import { UniqueNames, safeName } from './file-names'

const PASSWORD = ' pässword with spaces '
const node = (type, fields, ...children) => ({ type, ...fields, children })
const words = (text) => ({ type: 'text', text })
const SUPER = JSON.stringify({
  root: node(
    'root',
    {},
    node('heading', { tag: 'h2' }, words('Plan')),
    node('list', { listType: 'check' }, node('listitem', { checked: true }, words('done'))),
  ),
})
let backup

function decrypt(files, { input = `${PASSWORD}\n`, flags = [], folder = scratchFolder() } = {}) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  const args = [NOTEWARDEN_COMMAND, 'decrypt', ...Object.keys(files), '--out', 'out', ...flags]
  const env = { NOTEWARDEN_HOME: folder, EXPOSED_PORT: 'not a port' }
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, input, env, encoding: 'utf8' })
  return { code: status, stdout, stderr, folder, read: (name) => readFileSync(join(folder, 'out', name), 'utf8') }
}

beforeAll(async () => {
  const { rootKey } = await deriveRootKey(PASSWORD, await createKeyParams('name@example.com', 'registration'))
  const notebook = await Notebook.open([rootKey])
  const uuid = await notebook.create('Note', { title: '../../Lemons', text: '🍋\r\n' })
  await notebook.create('Tag', { title: 'Fruit', references: [{ uuid, content_type: 'Note' }] })
  await notebook.create('Note', { title: 'Old', text: 'binned', trashed: true })
  await notebook.create('Note', { title: 'Rich', text: SUPER, noteType: 'super' })
  backup = exportBackup(notebook)
})

it('writes Markdown files without settings, and replaces nothing on a second run', () => {
  const { code, stdout, read, folder } = decrypt({ 'backup.txt': `\uFEFF${backup}` })
  expect([code, stdout]).toEqual([0, 'Wrote 3 notes to out.\n'])
  expect(['Lemons.md', 'Trash/Old.md', 'Rich.md', 'Rich.json'].map(read)).toEqual([
    '🍋\r\n',
    'binned',
    '## Plan\n\n- [x] done\n',
    SUPER,
  ])
  expect(JSON.parse(read('index.json'))[0]).toMatchObject({ file: 'Lemons.md', title: '../../Lemons', tags: ['Fruit'] })
  expect(readdirSync(folder).sort()).toEqual(['backup.txt', 'out'])
  expect(statSync(join(folder, 'out/Lemons.md')).mode & 0o777).toBe(0o600)

  writeFileSync(join(folder, 'out/Lemons.md'), 'mine')
  writeFileSync(join(folder, 'password'), `${PASSWORD}\r\n`)
  const zip = zipSync({ 'Backup and Import File.txt': Buffer.from(backup), 'Items/Note/x.txt': Buffer.from('{}') })
  decrypt({ 'backup.zip': zip }, { folder, input: '', flags: ['--password-file', 'password'] })
  expect(['Lemons.md', 'Lemons (2).md'].map(read)).toEqual(['mine', '🍋\r\n'])
})

it('joins the parts of a mailed backup, and counts what it cannot decrypt', () => {
  const { items, ...head } = JSON.parse(backup)
  const [key, first, ...rest] = items
  const part = (...some) => JSON.stringify({ ...head, items: [key, ...some] })
  const broken = [
    { ...first, uuid: 'moved' },
    { uuid: 'odd', content_type: 'Note', content: 7, enc_item_key: 7 },
  ]
  const { stdout } = decrypt({ 1: Buffer.from(`\uFEFF${part(first)}`, 'utf16le'), 2: part(first, ...rest, ...broken) })
  expect(stdout).toMatch(/^Wrote 3 notes .*\nCould not decrypt 2 items/)
})

it('reads a backup that is not encrypted without asking', () => {
  const items = [{ uuid: 'a', content_type: 'Note', content: { title: '', text: 'plain' } }]
  expect(decrypt({ backup: JSON.stringify({ items }) }, { input: '' }).read('Untitled.md')).toBe('plain')
})

it.each([
  ['a wrong password', () => backup, 'wrong\n', /password opens nothing/],
  ['no password', () => backup, '', /No password/],
  ['half a backup', () => backup.slice(0, 500), '', /damaged, or no backup/],
  ['half a zip', () => 'PK\x03\x04', '', /Cannot read/],
])('explains %s and writes nothing', (_name, content, input, pattern) => {
  const result = decrypt({ backup: content() }, { input })
  expectOneSentence(result, pattern)
  expect(existsSync(join(result.folder, 'out'))).toBe(false)
})

it.each([
  ['CON', '_CON'],
  ['lpt¹ .txt', '_lpt¹ .txt'],
  ['Console', 'Console'],
  ['..', 'Untitled'],
  ['-rf a\\b/c:d\0e\ud800. ', 'rf a b c d e'],
  ['.hidden\u202Egpj', 'hidden gpj'],
  ['🍋'.repeat(100), '🍋'.repeat(30)],
])('makes %j a safe name', (title, name) => expect(safeName(title)).toBe(name))

it('keeps names apart that differ only in case or Unicode form', () => {
  const names = new UniqueNames(['NOTE.MD', 'note (3).md'])
  expect(['note', 'Note', 'é', 'E\u0301', 'note (2)'].map((title) => names.take(title, '.md'))).toEqual([
    'note (2).md',
    'Note (4).md',
    'é.md',
    'É (2).md',
    'note (2) (2).md',
  ])
})

describe('a file that an editor saved again', () => {
  const plain = JSON.stringify({
    items: [{ uuid: 'a', content_type: 'Note', content: { title: 'Tea', text: 'Grüße' } }],
  })
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)

  it.each([
    ['UTF-16 without a mark', Buffer.from(plain, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le').swap16()],
    ['UTF-32', utf32(`\ufeff${plain}`)],
  ])('is read as %s', (_, bytes) => {
    expect(decrypt({ 'backup.txt': bytes }).read('Tea.md')).toBe('Grüße')
  })

  it('is refused by name in a code page, in a zip too', () => {
    const bytes = Buffer.from(plain, 'latin1')
    for (const file of [bytes, zipSync({ 'backup.txt': bytes })]) {
      expectOneSentence(decrypt({ saved: file }), /saved.*save it as UTF-8/)
    }
  })

  it('may be the password file', () => {
    const [folder, flags] = [scratchFolder(), ['--password-file', 'password']]
    writeFileSync(join(folder, 'password'), PASSWORD, 'latin1')
    expectOneSentence(decrypt({ backup }, { folder, flags }), /password is neither UTF-8/)
    writeFileSync(join(folder, 'password'), `\ufeff${PASSWORD}\r\n`, 'utf16le')
    expect(decrypt({ backup }, { folder, flags })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('a space at an end'),
    })
  })

  it('says so when a note has lost its type', () => {
    expect(decrypt({ saved: plain.replace('"Note"', '"NOTE"') }).stdout).toContain('Left out 1 item of a type')
  })
})
