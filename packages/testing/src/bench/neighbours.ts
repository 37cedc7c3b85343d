import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { ACCOUNT_LOADS, exchange, routeLoads } from '../neighbours'
import { recordedParts } from '../parts'
import { cleanUp, cleanUpLater } from '../scratch'
import { startServer } from '../test-server'
import { memoryOf } from './measure'
import { startStores } from './targets'

const MARKS = { pollMilliseconds: 250, peakMegabytes: 300 }
const WORST = 5
/** In /proc/PID/clear_refs. */
const RESET_PEAK = '5'
const MB_PER_MIB = 1.048576

export interface NeighbourFigures {
  load: string
  pollMilliseconds: number
  /** Of the largest process. */
  peakMegabytes: number
}

function print({ load, pollMilliseconds, peakMegabytes }: NeighbourFigures): void {
  const isOver = pollMilliseconds > MARKS.pollMilliseconds || peakMegabytes > MARKS.peakMegabytes
  console.error(
    `${`${pollMilliseconds}`.padStart(6)} ms${`${peakMegabytes}`.padStart(6)} MB ${isOver ? '!' : ' '} ${load}`,
  )
}

function printWorst(shape: string, figures: readonly NeighbourFigures[]): void {
  for (const figure of ['pollMilliseconds', 'peakMegabytes'] as const) {
    const over = figures.filter((each) => each[figure] > MARKS[figure]).length
    console.error(`\n${shape}, ${figure}: ${over} of ${figures.length} loads are over ${MARKS[figure]}. The worst:`)
    for (const each of figures.toSorted((a, b) => b[figure] - a[figure]).slice(0, WORST)) print(each)
  }
}

async function measureShape(shape: string, only: RegExp): Promise<NeighbourFigures[]> {
  const stores = shape === 'services' ? await startStores() : { DB_TYPE: 'sqlite', DB_DATABASE: 'notewarden' }
  const server = await startServer({ ...stores, MAX_LOGIN_ATTEMPTS: '100000', BLOGS: 'true', LOG_LEVEL: 'error' })
  const pids = [server.pid ?? 0, ...recordedParts(server.dataDir).flatMap(({ pid }) => pid ?? [])]
  const bystander = new Worker(join(__dirname, 'bystander.js'), { workerData: server.url })
  cleanUpLater(() => bystander.terminate())
  const failed = once(bystander, 'exit').then(() => Promise.reject(new Error('The bystander has stopped.')))
  failed.catch(() => undefined)

  async function longestPoll(): Promise<number> {
    bystander.postMessage('report')
    const [milliseconds] = (await Promise.race([once(bystander, 'message'), failed])) as [number]
    return milliseconds
  }

  const figures: NeighbourFigures[] = []
  async function measure(load: string, work: () => Promise<unknown>): Promise<void> {
    if (!only.test(load)) return
    for (const pid of pids) writeFileSync(`/proc/${pid}/clear_refs`, RESET_PEAK)
    await work()
    const pollMilliseconds = Math.round(await longestPoll())
    const peakMegabytes = Math.round(MB_PER_MIB * Math.max(...pids.map((pid) => memoryOf([pid], 'VmHWM'))))
    figures.push({ load, pollMilliseconds, peakMegabytes })
    print({ load, pollMilliseconds, peakMegabytes })
  }

  await longestPoll()
  for (const [name, load] of Object.entries(ACCOUNT_LOADS)) {
    await measure(name, async () => load(await server.register(), server))
  }
  for await (const { route, name, wire } of routeLoads(server, only)) {
    await measure(`${route}, ${name}`, () => exchange(server.url, wire))
  }
  return figures
}

/** A bystander's longest poll and the server's peak memory under each load. Linux only. */
export async function measureNeighbours(
  shapes: readonly string[],
  only: RegExp,
): Promise<Record<string, NeighbourFigures[]>> {
  const byShape: Record<string, NeighbourFigures[]> = {}
  for (const shape of shapes) {
    console.error(`\n${shape}`)
    byShape[shape] = await measureShape(shape, only).finally(cleanUp)
  }
  for (const [shape, figures] of Object.entries(byShape)) printWorst(shape, figures)
  return byShape
}
