import { createRequire } from 'node:module'
import { HAS_READY_MADE_SQLITE } from '@notewarden/testing'
import { loadSqliteDriver, openSqliteFile } from './sqlite-driver'

it('uses the ready-made driver wherever Node.js can load it', () => {
  const expected = HAS_READY_MADE_SQLITE ? 'better-sqlite3-13' : 'better-sqlite3'
  expect(loadSqliteDriver()).toBe(createRequire(__filename)(expected))
})

it('keeps a text with a NUL, and a time in microseconds, whole', () => {
  const row = { text: 'before\0after 🍋', time: 1_797_840_030_000_001 }
  const database = openSqliteFile(':memory:').exec('CREATE TABLE sample (text TEXT, time INTEGER)')
  database.prepare('INSERT INTO sample VALUES (:text, :time)').run(row)
  expect({ ...database.prepare('SELECT * FROM sample').get() }).toEqual(row)
  database.close()
})
