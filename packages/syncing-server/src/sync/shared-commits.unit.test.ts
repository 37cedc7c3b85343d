import { eventually } from '@notewarden/testing'
import { SharedCommits } from './shared-commits'

it('takes in the saves that come while its transaction waits, but never two of one account', async () => {
  const turns = []
  const groups = []
  const transaction = {
    forUpdate: '',
    async all(statement, [keys]) {
      if (statement.includes('FROM clocks')) groups.push(keys)
      return []
    },
    insert: async () => undefined,
  }
  const database = { transaction: (work) => new Promise((begin) => turns.push(begin)).then(() => work(transaction)) }
  const commits = new SharedCommits({ database })
  const join = (userUuid) => commits.join({ save: { caller: { userUuid } }, uploads: [], answerBytes: 0 })

  const saves = [join('early')]
  await new Promise(setImmediate)
  saves.push(join('late'), join('early'))
  turns[0]()
  await eventually(() => expect(turns).toHaveLength(2))
  turns[1]()
  await Promise.all(saves)
  expect(groups).toEqual([['early', 'late'], ['early']])
})
