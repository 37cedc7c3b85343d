import { parseArgs } from 'node:util'
import { cleanUp } from '../scratch'
import { GROWTH_SETTINGS, measureGrowth } from './growth'
import { startCopy, startFloor, startTarget, type Target } from './targets'
import { measureEveryday, measureFloor } from './workloads'

const USAGE = `Usage: npm run bench -- [--shape embedded|services | --server URL [--pid PID]] [--growth | --web]
                        [--seconds 5] [--notes 10000] [--file-mb 500] [--offsite folder|s3|webdav]
       npm run bench -- --against COMMIT [--shape embedded|services] [--seconds 5] [--notes 10000] [--file-mb 500]
       npm run bench -- --neighbours [--shape embedded|services] [--only PATTERN]
       npm run bench -- --import [--web | --only PATTERN] [--notes 10000] [--file-mb 1000]`

const SHAPES = ['embedded', 'services']

const OPTIONS = {
  shape: { type: 'string' },
  server: { type: 'string' },
  against: { type: 'string' },
  pid: { type: 'string' },
  growth: { type: 'boolean', default: false },
  neighbours: { type: 'boolean', default: false },
  import: { type: 'boolean', default: false },
  only: { type: 'string', default: '.' },
  offsite: { type: 'string' },
  web: { type: 'boolean', default: false },
  seconds: { type: 'string', default: '5' },
  notes: { type: 'string', default: '10000' },
  'file-mb': { type: 'string' },
  help: { type: 'boolean', default: false },
} as const

function wholeNumber(flag: string, text: string, least = 1): number {
  if (!/^\d{1,8}$/.test(text) || Number(text) < least) {
    throw new Error(`--${flag} must be a whole number from ${least}.`)
  }
  return Number(text)
}

function givenTarget(url: string, pid: string | undefined): Target {
  // It registers accounts that it never deletes, and sends all that the server can take.
  if (!/^http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/.test(url)) {
    throw new Error('--server must be an http:// address on this machine.')
  }
  return { url: url.replace(/\/$/, ''), pids: pid === undefined ? [] : [wholeNumber('pid', pid)] }
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: OPTIONS })
  if (values.help) {
    console.log(USAGE)
    return
  }
  const { shape = 'embedded' } = values
  if (!SHAPES.includes(shape)) throw new Error('--shape must be embedded or services.')
  if (values.neighbours) {
    if (values.server !== undefined) throw new Error('--neighbours starts servers of its own. Leave out --server.')
    const { measureNeighbours } = await import('./neighbours')
    console.log(JSON.stringify(await measureNeighbours(values.shape ? [shape] : SHAPES, new RegExp(values.only))))
    return
  }
  const sizes = {
    seconds: wholeNumber('seconds', values.seconds),
    notes: wholeNumber('notes', values.notes),
    fileMegabytes: wholeNumber('file-mb', values['file-mb'] ?? (values.import ? '1000' : '500'), 0),
  }
  if (values.against !== undefined) {
    if (values.server !== undefined) throw new Error('--against starts servers of its own. Leave out --server.')
    console.log(JSON.stringify(await (await import('./against')).measureAgainst(values.against, shape, sizes)))
    return
  }
  const figures: Record<string, number> = {}
  const report = (name: string, value: number): void => {
    figures[name] = Number(value.toPrecision(3))
    console.error(`${name.padEnd(48)}${figures[name]}`)
  }

  const target =
    values.server === undefined
      ? await startTarget(shape, { ...(values.growth && GROWTH_SETTINGS), ...(await startCopy(values.offsite)) })
      : givenTarget(values.server, values.pid)
  await measureFloor(await startFloor(), report)
  if (values.web && values.import) await (await import('./importing-in-app')).measureImportsInApp(target, sizes, report)
  else if (values.web) await (await import('./web')).measureWebApp(target, sizes.notes, report)
  else if (values.import) {
    await (await import('./importing')).measureImports(target, sizes, report, new RegExp(values.only))
  } else await (values.growth ? measureGrowth(target, sizes.seconds, report) : measureEveryday(target, sizes, report))
  console.log(JSON.stringify(figures))
}

void main()
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error)
    process.exitCode = 1
  })
  .finally(cleanUp)
