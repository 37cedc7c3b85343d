import { parseArgs } from 'node:util'
import { cleanUp } from '../scratch'
import { openBrowser, runFile } from './browser'
import type { Outcome } from './in-browser'
import { isSuccess, listFailures, listSkips, tally } from './report'
import { requireFreePort, startSuiteServer } from './server'
import { serveSuite } from './site'
import { installSuite } from './suite'

const USAGE = 'Usage: npm run conformance -- [--shape embedded|services] [--files REGEX] [--desktop-api] [--jobs N]'

const OPTIONS = {
  shape: { type: 'string', default: 'embedded' },
  files: { type: 'string', default: '' },
  'desktop-api': { type: 'boolean', default: false },
  jobs: { type: 'string', default: '2' },
  help: { type: 'boolean', default: false },
} as const

async function main(): Promise<void> {
  const { values } = parseArgs({ options: OPTIONS })
  const { shape, jobs } = values
  if (values.help) {
    console.log(USAGE)
    return
  }
  if (shape !== 'embedded' && shape !== 'services') throw new Error('--shape must be embedded or services.')
  if (!/^[1-9]\d?$/.test(jobs)) throw new Error('--jobs must be a number from 1 to 99.')
  const pattern = new RegExp(values.files)

  await requireFreePort()
  const suite = installSuite()
  const files = suite.files.filter((file) => pattern.test(file))
  if (files.length === 0) throw new Error(`No file in ${suite.library}/mocha matches --files.`)
  const browser = await openBrowser()
  console.log(`Starting the ${shape} shape for ${files.length} of the suite's ${suite.files.length} files.`)
  const server = await startSuiteServer(shape)
  const siteUrl = await serveSuite(suite, values['desktop-api'])

  const outcomes: Outcome[] = []
  const waiting = files.values()
  let finished = 0
  async function work(): Promise<void> {
    for (const file of waiting) {
      const ofFile = await runFile(browser, siteUrl, server, file)
      outcomes.push(...ofFile)
      finished++
      console.log([`[${finished}/${files.length}] ${file}: ${tally(ofFile)}`, ...listFailures(ofFile)].join('\n'))
    }
  }
  await Promise.all(Array.from({ length: Number(jobs) }, work))

  console.log(['', ...listSkips(outcomes), ...listFailures(outcomes), tally(outcomes)].join('\n'))
  if (isSuccess(outcomes)) return
  console.log(`\nThe end of the server's log:\n${server.log().split('\n').slice(-20).join('\n')}`)
  process.exitCode = 1
}

void main()
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error)
    process.exitCode = 1
  })
  .finally(cleanUp)
