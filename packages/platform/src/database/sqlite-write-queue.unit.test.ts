import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'
import { openSqlite } from './sqlite'

let database, statements

beforeEach(async () => {
  statements = []
  database = openSqlite(join(scratchFolder(), 'test.sqlite'), (statement) => statements.push(statement))
  await database.transaction((transaction) => transaction.run('CREATE TABLE words (word TEXT)'))
  statements.length = 0
  // A slow machine would otherwise end a group early.
  jest.spyOn(performance, 'now').mockReturnValue(0)
})

afterEach(async () => {
  jest.restoreAllMocks()
  await database.close()
})

const words = async () => Array.from(await database.all('SELECT word FROM words ORDER BY word'), ({ word }) => word)
const commits = () => statements.filter((statement) => statement === 'COMMIT').length

function write(word, then = () => undefined) {
  return database.transaction(async (transaction) => {
    await transaction.run('INSERT INTO words VALUES (?)', [word])
    return then(transaction)
  })
}

const outcomes = async (writes) => (await Promise.allSettled(writes)).map(({ status }) => status)

it('commits waiting writes together, and rolls back only the one that fails', async () => {
  const writes = [write('a'), write('b', () => Promise.reject(new Error('no'))), write('c')]
  expect(await outcomes(writes)).toEqual(['fulfilled', 'rejected', 'fulfilled'])
  expect([await words(), commits()]).toEqual([['a', 'c'], 1])
})

it('rolls back the first write of a group alone, too', async () => {
  const refused = (word) => write(word, () => Promise.reject(new Error('no')))
  expect(await outcomes([refused('a'), refused('b'), write('c')])).toEqual(['rejected', 'rejected', 'fulfilled'])
  expect([await words(), commits()]).toEqual([['c'], 1])
})

it('ends a group that has taken long', async () => {
  await Promise.all([write('a', () => performance.now.mockReturnValue(1000)), write('b')])
  expect(commits()).toBe(2)
})

it('shows a write to no reader, and answers no writer, before the commit', async () => {
  const answered = jest.fn()
  const first = write('a').then(answered)
  expect(await write('b', async () => [await words(), answered.mock.calls.length])).toEqual([[], 0])
  await first
  expect(await words()).toEqual(['a', 'b'])
})

it('acknowledges nothing that a full disk rolls back, and goes on afterwards', async () => {
  await database.transaction((transaction) => transaction.get('PRAGMA max_page_count = 10'))
  const [first, large] = await outcomes([write('a'), write('x'.repeat(1_000_000))])
  await write('z')
  expect(large).toBe('rejected')
  expect(await words()).toEqual(first === 'fulfilled' ? ['a', 'z'] : ['z'])
})

it('syncs its log to disk at every commit', async () => {
  const modes = await database.transaction((transaction) =>
    transaction.get('SELECT * FROM pragma_synchronous, pragma_journal_mode'),
  )
  expect(modes).toEqual({ synchronous: 2, journal_mode: 'wal' })
})

it('finishes the waiting writes before it closes', async () => {
  expect(await outcomes([write('a'), database.close()])).toEqual(['fulfilled', 'fulfilled'])
})
