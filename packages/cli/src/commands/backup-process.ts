import { keepHeapSmall } from '@notewarden/server/lifecycle'

/** For the commands that read all the data, and that a server may start in the background. */
export function prepareBackupProcess(): void {
  process.umask(0o077)
  keepHeapSmall()
  // The server that asked for this has ended.
  process.once('disconnect', () => process.exit(1))
  process.channel?.unref()
  // Unlike death by the signal, an exit removes an unfinished file.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => process.exit(1))
}
