import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

// Names are added to this list with each release, and never taken out.
const RELEASED = JSON.parse(readFileSync(join(__dirname, 'released-exports.json'), 'utf8'))

it.each(Object.entries(RELEASED))('%s still exports every released name', (entry, names) => {
  const exported = createRequire(__filename)(entry)
  expect(names.split(' ').filter((name) => exported[name] === undefined)).toEqual([])
})
