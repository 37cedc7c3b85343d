import type { Logger } from '@notewarden/platform/logger'
import { errorMessage, type Settings } from '@notewarden/platform/settings'
import type { PartStatus } from '../lifecycle/instance'
import type { RunningServer } from '../lifecycle/running-server'
import { Child } from './child'
import { planParts, planPreparation, type PartLaunch } from './launches'
import { SupervisedPart } from './supervised-part'

// Together shorter than the `stop` command waits. The gateway gives its requests 20 seconds.
const GATEWAY_TIMEOUT_SECONDS = 25
const INNER_TIMEOUT_SECONDS = 10
const PORT_ATTEMPTS = 3

type OnChange = (parts: PartStatus[]) => void

async function startParts(
  settings: Settings,
  logger: Logger,
  onChange: OnChange,
  attemptsLeft: number,
): Promise<RunningServer> {
  const plan = await planParts(settings)
  const supervise = (launch: PartLaunch): SupervisedPart =>
    new SupervisedPart(launch, logger, () => onChange([gateway, ...inner].map(({ status }) => status)))
  const gateway = supervise(plan.gateway)
  const inner = plan.inner.map(supervise)

  async function stop(): Promise<void> {
    for (const part of inner) part.giveUpRestarts()
    await gateway.stop(GATEWAY_TIMEOUT_SECONDS)
    await Promise.all(inner.map((part) => part.stop(INNER_TIMEOUT_SECONDS)))
  }

  try {
    await Promise.all(inner.map((part) => part.start()))
    await gateway.start()
    return { stop }
  } catch (error) {
    await stop()
    // Another program can take a port between our finding it free and the service's listening on it.
    const lostPort = plan.inner.some(({ port }) => errorMessage(error).startsWith(`Port ${port} is in use`))
    if (lostPort && attemptsLeft > 1) return startParts(settings, logger, onChange, attemptsLeft - 1)
    throw error
  }
}

/** Runs the gateway, the services and their workers as children of this process. Resolves once all are ready. */
export async function startSupervisor(settings: Settings, logger: Logger, onChange: OnChange): Promise<RunningServer> {
  const preparation = new Child(planPreparation(), logger)
  await preparation.ready
  await preparation.ended
  return startParts(settings, logger, onChange, PORT_ATTEMPTS)
}
