import { setTimeout as sleep } from 'node:timers/promises'
import type { SnapshotJob } from '@notewarden/backup'
import { keepHeapSmall } from '@notewarden/server/lifecycle'

const TIDYING_MILLISECONDS = 4000

/** For the commands that read all the data, and that a server may start in the background. */
export function prepareBackupProcess(): Pick<SnapshotJob, 'signal' | 'delayExit'> {
  process.umask(0o077)
  keepHeapSmall()
  const stopping = new AbortController()
  const awaited: Promise<unknown>[] = []

  async function stop(): Promise<void> {
    if (stopping.signal.aborted) return
    // A server that has ended reads nothing.
    process.stderr.on('error', () => undefined).write('It was stopped before its end.\n')
    stopping.abort()
    await Promise.race([Promise.allSettled(awaited), sleep(TIDYING_MILLISECONDS)])
    // Unlike death by the signal, an exit removes an unfinished file.
    process.exit(1)
  }

  // The server that asked for this has ended.
  process.once('disconnect', () => void stop())
  process.channel?.unref()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => void stop())
  return { signal: stopping.signal, delayExit: (work) => void awaited.push(work) }
}
