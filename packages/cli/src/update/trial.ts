import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { OperatorError, type Settings } from '@notewarden/platform/settings'
import { EXECUTABLE, PROJECT_FOLDER, homeFolder } from '@notewarden/platform/installation'
import { localUrl } from '@notewarden/server/lifecycle'
import { healthStatus } from '@notewarden/server/lifecycle'
import { freePorts } from '@notewarden/server/lifecycle'

const LOOK_EVERY_MILLISECONDS = 250
const HEALTHY_ANSWERS_NEEDED = 8
const UNHEALTHY_ANSWERS_BORNE = 40
const STOP_PATIENCE_MILLISECONDS = 40_000

async function awaitHealth(url: string, hasEnded: () => boolean, patienceSeconds: number): Promise<void> {
  const deadline = performance.now() + patienceSeconds * 1000
  for (let healthy = 0, unhealthy = 0; healthy < HEALTHY_ANSWERS_NEEDED; await sleep(LOOK_EVERY_MILLISECONDS)) {
    const status = await healthStatus(url)
    healthy = status === 200 ? healthy + 1 : 0
    if (hasEnded()) throw new OperatorError('The new release ended during its trial.')
    if (status === 200) continue
    if (status !== undefined && ++unhealthy > UNHEALTHY_ANSWERS_BORNE) {
      throw new OperatorError(`The health check of the new release answers ${status}.`)
    }
    if (performance.now() > deadline) {
      throw new OperatorError(`The new release was not healthy after ${patienceSeconds} seconds (see --timeout).`)
    }
  }
}

/** Runs the release in `folder` on the real data, but on a loopback port that no app or proxy knows. */
export async function tryRelease(folder: string, settings: Settings, patienceSeconds: number): Promise<void> {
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
    await awaitHealth(localUrl({ ...settings, ...hidden }), hasEnded, patienceSeconds)
  } finally {
    child.kill('SIGTERM')
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_PATIENCE_MILLISECONDS)
    await ended
    clearTimeout(deadline)
  }
}
