import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'

it('loads dependencies first, with turns of the event loop between slow ones, and passes over one that fails', () => {
  const folder = scratchFolder()
  const slow = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30)'
  const packages = { whole: ['first', 'broken', 'second'], first: ['whole'], second: ['first'], broken: [] }
  for (const [name, needed] of Object.entries(packages)) {
    const root = join(folder, 'node_modules', name)
    mkdirSync(root, { recursive: true })
    const dependencies = Object.fromEntries(needed.map((each) => [each, '1']))
    writeFileSync(join(root, 'package.json'), JSON.stringify({ dependencies }))
    writeFileSync(join(root, 'index.js'), name === 'broken' ? 'throw 1' : `console.log('${name}', turns); ${slow}`)
  }
  const script = `
    globalThis.turns = 0
    setInterval(() => turns++).unref()
    require(process.argv[1]).loadInSlices('whole', process.argv[2])`
  const args = ['-e', script, join(__dirname, '../dist/load-in-slices.js'), join(folder, 'user.js')]
  const loaded = String(execFileSync(process.execPath, args))
    .trim()
    .split('\n')
    .map((line) => line.split(' '))
  expect(loaded.map(([name]) => name)).toEqual(['first', 'second', 'whole'])
  expect(loaded.at(-1)[1]).not.toBe(loaded[0][1])
})
