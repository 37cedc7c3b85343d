import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { OperatorError, type Settings } from '@notewarden/platform/settings'
import { EXECUTABLE, PROJECT_FOLDER, homeFolder } from '@notewarden/platform/installation'
import { freePorts, healthStatus, localUrl } from '@notewarden/server/lifecycle'

const LOOK_EVERY_MILLISECONDS = 250
const HEALTHY_ANSWERS_NEEDED = 8
const MAX_UNHEALTHY_ANSWERS = 40
const STOP_TIMEOUT_MILLISECONDS = 40_000

async function awaitHealth(url: string, hasEnded: () => boolean, timeoutSeconds: number): Promise<void> {
  const deadline = performance.now() + timeoutSeconds * 1000
  let healthyInARow = 0
  let unhealthy = 0
  while (healthyInARow < HEALTHY_ANSWERS_NEEDED) {
    const status = await healthStatus(url)
    if (hasEnded()) throw new OperatorError('The new release ended during its trial.')
    healthyInARow = status === 200 ? healthyInARow + 1 : 0
    if (status !== 200 && status !== undefined) unhealthy++
    if (unhealthy > MAX_UNHEALTHY_ANSWERS) {
      throw new OperatorError(`The health check of the new release answers ${status}.`)
    }
    if (status !== 200 && performance.now() > deadline) {
      throw new OperatorError(`The new release was not healthy after ${timeoutSeconds} seconds (see --timeout).`)
    }
    await sleep(LOOK_EVERY_MILLISECONDS)
  }
}

/** Runs the release in `folder` on the real data, but on a loopback port that no app or proxy knows. */
export async function tryRelease(folder: string, settings: Settings, timeoutSeconds: number): Promise<void> {
  const [port = 0] = await freePorts(1, settings.EXPOSED_PORT)
  const hidden = { BIND_ADDRESS: '127.0.0.1', EXPOSED_PORT: port }
  const child = spawn(process.execPath, [join(folder, relative(PROJECT_FOLDER, EXECUTABLE)), 'run'], {
    env: {
      ...process.env,
      ...hidden,
      EXPOSED_PORT: String(port),
      NOTEWARDEN_HOME: homeFolder(),
      NOTEWARDEN_TRIAL: 'true',
    },
    // It ends when the channel closes.
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  })
  const ended = once(child, 'exit')
  const hasEnded = (): boolean => child.exitCode !== null || child.signalCode !== null
  try {
    await awaitHealth(localUrl({ ...settings, ...hidden }), hasEnded, timeoutSeconds)
  } finally {
    child.kill('SIGTERM')
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MILLISECONDS)
    await ended
    clearTimeout(deadline)
  }
}
