import { spawn } from 'node:child_process'
import { closeSync, openSync } from 'node:fs'
import type { Logger } from '@notewarden/platform/logger'
import { OperatorError } from '@notewarden/platform/settings'
import { EXECUTABLE, homeFolder } from '@notewarden/platform/installation'
import { parseLogLine } from './log-lines'

/** What a background server tells the `start` command that waits for it. */
type Report = { kind: 'progress' | 'failed'; message: string } | { kind: 'ready' }

/** The server's end of that channel. */
export interface Starter {
  /** Shows log lines, such as a wait for MySQL, in the operator's terminal. */
  relayProgress(logger: Logger): void
  reportReady(): void
  /** False when nobody listens any more. */
  reportFailure(message: string): boolean
}

/** Spawns a detached `run`, and resolves once it is healthy. */
export function startInBackground(logFile: string): Promise<void> {
  // What Node itself prints when it crashes belongs in the log too.
  const log = openSync(logFile, 'a')
  const child = spawn(process.execPath, [...process.execArgv, EXECUTABLE, 'run'], {
    detached: true,
    stdio: ['ignore', log, log, 'ipc'],
    env: { ...process.env, NOTEWARDEN_HOME: homeFolder(), NOTEWARDEN_BACKGROUND: 'true' },
  })
  closeSync(log)

  return new Promise((resolve, reject) => {
    let failure = `The server ended while it was starting: see ${logFile}.`
    child.on('error', reject)
    child.on('close', () => reject(new OperatorError(failure)))
    child.on('message', (report: Report) => {
      if (report.kind === 'progress') {
        console.error(report.message)
        return
      }
      if (report.kind === 'failed') {
        failure = report.message
        return
      }
      child.disconnect()
      child.unref()
      resolve()
    })
  })
}

export function connectToStarter(): Starter | undefined {
  if (process.env.NOTEWARDEN_BACKGROUND !== 'true' || process.send === undefined) return undefined
  let isStarting = true
  // An operator who interrupts `start` does not expect a server.
  process.once('disconnect', () => isStarting && process.exit(1))
  process.channel?.unref()

  function send(report: Report): boolean {
    if (!isStarting) return false
    isStarting = report.kind === 'progress'
    process.send?.(report, () => undefined)
    return true
  }

  return {
    relayProgress(logger) {
      logger.on('data', ({ level, message }: { level: string; message: string }) => {
        const { part = 'server', text = message } = parseLogLine(message) ?? {}
        if (level === 'warn' || (level === 'info' && part === 'server')) send({ kind: 'progress', message: text })
      })
    },
    reportReady: () => send({ kind: 'ready' }),
    reportFailure: (message) => send({ kind: 'failed', message }),
  }
}
