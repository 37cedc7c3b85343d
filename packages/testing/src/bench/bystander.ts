// A thread of its own, so that the making of a load does not count as the server's delay.
import { setTimeout as sleep } from 'node:timers/promises'
import { parentPort, workerData } from 'node:worker_threads'
import { BenchDevice } from './client'

const PAUSE_MILLISECONDS = 10

/** Asked, it finishes its poll and answers with the longest since it was last asked. */
async function pollForEver(url: string): Promise<void> {
  const device = await BenchDevice.register(url)
  let longest = 0
  let isAsked = false
  parentPort?.on('message', () => (isAsked = true))
  for (;;) {
    const began = performance.now()
    await device.sync()
    longest = Math.max(longest, performance.now() - began)
    if (isAsked) {
      parentPort?.postMessage(longest)
      longest = 0
      isAsked = false
    }
    await sleep(PAUSE_MILLISECONDS)
  }
}

void pollForEver(workerData as string)
