import { setTimeout as sleep } from 'node:timers/promises'
import { OperatorError, errorCode } from '@notewarden/platform/settings'
import { readDataFolder } from '@notewarden/platform/installation'
import { findInstance, isAlive, type Instance } from '@notewarden/server/lifecycle'

/** Longer than the server gives its requests and workers. */
const TIMEOUT_SECONDS = 40
const QUIET_SECONDS = 2

function send({ pid }: Instance, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal)
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return
    throw new OperatorError(`The server (process ${pid}) belongs to another user: stop it as that user.`)
  }
}

async function endsWithin(instance: Instance, seconds: number): Promise<boolean> {
  const deadline = performance.now() + seconds * 1000
  while (isAlive(instance)) {
    if (performance.now() > deadline) return false
    await sleep(25)
  }
  return true
}

export async function stop(): Promise<void> {
  const instance = findInstance(readDataFolder())
  if (instance === undefined) {
    console.log('Notewarden is not running.')
    return
  }

  send(instance, 'SIGTERM')
  if (!(await endsWithin(instance, QUIET_SECONDS))) console.log('Waiting for the requests in flight.')
  if (!(await endsWithin(instance, TIMEOUT_SECONDS))) {
    throw new OperatorError(
      `The server has not stopped: end it with "kill -9 ${instance.pid}", which loses no saved note.`,
    )
  }
  console.log('Notewarden has stopped.')
}
