import { statSync } from 'node:fs'
import { join } from 'node:path'
import { eventually, scratchFolder } from '@notewarden/testing'
// Built, because a thread can only run JavaScript.
import { openSqlite } from '../../dist/database/sqlite'
import { openSqliteFile } from '../../dist/database/sqlite-driver'

let database, path

beforeEach(async () => {
  path = join(scratchFolder(), 'test.sqlite')
  database = openSqlite(path)
  await database.transaction((transaction) => transaction.run('CREATE TABLE words (word TEXT)'))
})

afterEach(() => database.close())

const write = (word) => database.transaction((transaction) => transaction.run('INSERT INTO words VALUES (?)', [word]))

it('copies a log of some megabytes into the database, without a further write', async () => {
  // A slow write would count as a large one, which is copied at once.
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0)
  for (const letter of 'abcde') await write(letter.repeat(1_000_000))
  clock.mockRestore()
  await eventually(() => expect(statSync(path).size).toBeGreaterThan(4_000_000))
})

it('keeps its log short under writes that never pause', async () => {
  for (let count = 0; count < 200; count++) await write('x'.repeat(400_000))
  expect(statSync(`${path}-wal`).size).toBeLessThan(25_000_000)
})

it('begins its log anew once a long read is over', async () => {
  const backup = openSqliteFile(path)
  backup.exec('BEGIN; SELECT * FROM words')
  for (let count = 0; count < 100; count++) await write('x'.repeat(400_000))
  expect(statSync(`${path}-wal`).size).toBeGreaterThan(40_000_000)
  backup.close()
  for (let count = 0; count < 100; count++) await write('y'.repeat(400_000))
  expect(statSync(`${path}-wal`).size).toBeLessThanOrEqual(32 * 1024 * 1024)
})
