import { continueInCopy } from './continued-typing'

const rich = (words) => ({ title: 'Rich', noteType: 'super', text: JSON.stringify({ root: { text: words } }) })

it('lets a structured text go on in its copy, but only where none of the copy is lost', () => {
  expect(continueInCopy(rich('theirs'), rich('mine and more'), rich('mine'))).toMatchObject(rich('mine and more'))
  expect(continueInCopy(rich('theirs'), rich('other'), rich('mine'))).toBeUndefined()
})
