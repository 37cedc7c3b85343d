import { lookUpTogether } from './look-up-together'

function aReader(dialect = 'mysql') {
  const asked = []
  const all = (_statement, [keys]) => new Promise((resolve, reject) => asked.push({ keys: [...keys], resolve, reject }))
  return { asked, lookUp: lookUpTogether({ dialect, all }, 'IN (?)', ({ key }) => key) }
}

const nextTurn = () => new Promise(setImmediate)

it.each(['mysql', 'sqlite'])('gives each key of a turn its own rows, a hundred at a time, on %s', async (dialect) => {
  const { asked, lookUp } = aReader(dialect)
  const [a, b] = Array.from({ length: 101 }, (_, index) => lookUp(String(index)))
  await nextTurn()
  expect(asked.map(({ keys }) => keys.length)).toEqual([100, 1])
  asked[0].resolve([{ key: '0', n: 1 }, { key: '2' }, { key: '0', n: 2 }])
  expect([(await a).map(({ n }) => n), await b]).toEqual([[1, 2], []])
})

it('never answers from a statement that began before the question', async () => {
  const { asked, lookUp } = aReader()
  const early = lookUp('a')
  await nextTurn()
  const late = lookUp('a')
  await nextTurn()
  asked[0].resolve([{ key: 'a' }])
  asked[1].reject(new Error('down'))
  await expect(late).rejects.toThrow('down')
  expect(await early).toHaveLength(1)
})
