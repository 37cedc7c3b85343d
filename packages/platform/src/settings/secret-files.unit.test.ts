import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'
import { loadSettings } from './load-settings'

const VALUE = 'pä ss#word $of 16+'
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)

function load(file, secret, environment = {}) {
  const home = scratchFolder()
  writeFileSync(join(home, '.env'), file)
  writeFileSync(join(home, 'secret'), secret)
  return loadSettings({ home, environment })
}

it.each([
  ['no line end', VALUE],
  ['a mark and CRLF', `\ufeff${VALUE}\r\n\r\n`],
  ['UTF-16', Buffer.from(`\ufeff${VALUE}\r\n`, 'utf16le')],
  ['UTF-32', utf32(`\ufeff${VALUE}\n`)],
])('reads the file of any secret, saved with %s', (_, secret) => {
  const names = ['DB_PASSWORD', 'ADMIN_TOKEN', 'BACKUP_PASSPHRASE', 'S3_SECRET_ACCESS_KEY', 'AUTH_JWT_SECRET']
  const { settings, warnings } = load(names.map((name) => `${name}_FILE=secret\n`).join(''), secret)
  expect([names.map((name) => settings[name]), warnings]).toEqual([names.map(() => VALUE), []])
})

it('keeps a space that may have come unseen, and warns of it', () => {
  const { settings, warnings } = load('DB_PASSWORD_FILE=secret\nBACKUP_PASSPHRASE=far\u00a0away', 'echoed \r\n')
  expect([settings.DB_PASSWORD, settings.BACKUP_PASSPHRASE]).toEqual(['echoed ', 'far\u00a0away'])
  expect(warnings).toEqual(
    ['BACKUP_PASSPHRASE', 'DB_PASSWORD_FILE'].map((name) => expect.stringMatching(`^${name} has a space`)),
  )
})

it.each([
  ['REDIS', 'redis://cache:6379/1', 'redis://:a%40b@cache:6379/1'],
  ['REDIS', 'unix:///run/redis.sock', 'unix://:a%40b@/run/redis.sock'],
  ['REDIS', 'redis://me:own@cache', 'redis://me:own@cache'],
  ['SMTP', 'smtps://me%40example.com@mail:465', 'smtps://me%40example.com:a%40b@mail:465'],
  ['SMTP', 'smtp://relay', 'smtp://relay'],
])('puts the password of %s into %s', (name, url, expected) => {
  const { settings, warnings } = load(`DB_TYPE=mysql\n${name}_URL=${url}\n${name}_PASSWORD_FILE=secret`, 'a@b')
  expect([settings[`${name}_URL`], warnings]).toEqual([expected, []])
})

it('reads one under an official name, and does not call it removable', () => {
  const { settings, warnings } = load('AUTH_SERVER_ENCRYPTION_SERVER_KEY_FILE=secret', 'ab'.repeat(32))
  expect([settings.ENCRYPTION_SERVER_KEY, warnings]).toEqual(['ab'.repeat(32), []])
})

it('prefers the environment, then the value itself, and opens no file that has lost', () => {
  expect(load('DB_PASSWORD=old', 'new', { DB_PASSWORD: '', DB_PASSWORD_FILE: 'secret' }).settings.DB_PASSWORD).toBe(
    'new',
  )
  expect(load('CACHE_TYPE=redis\nDB_PASSWORD_FILE=none', '').settings.DB_PASSWORD).toBeUndefined()
  expect(load('DB_PASSWORD_FILE=none', '', { DB_PASSWORD: '' }).settings.DB_PASSWORD).toBeUndefined()
  expect(load('DB_PASSWORD_FILE=none\nDB_PASSWORD=own', '')).toMatchObject({
    settings: { DB_PASSWORD: 'own' },
    warnings: [expect.stringContaining('DB_PASSWORD_FILE in .env is ignored')],
  })
})

it.each([
  ['none', 'long enough a secret', /cannot be read/],
  ['secret', '\n', /is empty/],
  ['secret', 'hunter2\nand more', /several lines/],
  ['secret', Buffer.from('hunter2 ä', 'latin1'), /not UTF-8/],
  ['secret', 'hunter2', /at least 16/],
])('refuses %s with %j by name, and does not quote it', (path, secret, reason) => {
  const loading = () => load(`ADMIN_TOKEN_FILE=${path}`, secret)
  for (const pattern of [reason, /^ADMIN_TOKEN_FILE(?!.*hunter2)/]) expect(loading).toThrow(pattern)
})
