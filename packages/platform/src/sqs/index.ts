// An entry point of its own, so that the SDK is loaded only when it is used.
import type { ServiceName, Signals, WorkSignal } from '@notewarden/domain-events'
import type { Logger } from '../logger'
import { OperatorError } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { readQueue } from './queue'
import { Topic } from './topic'

export interface Transport {
  signals: Signals
  close: () => void
}

function queueOf({ SQS_QUEUE_URL }: Settings, service: ServiceName): string {
  if (SQS_QUEUE_URL === undefined) throw new OperatorError('With EVENT_TRANSPORT=sqs, a worker needs SQS_QUEUE_URL.')
  return SQS_QUEUE_URL.replaceAll('{service}', service)
}

/** A message only says that the outbox has work. What is meant for websockets stays with `builtIn`. */
export function openSqs(
  settings: Settings,
  logger: Logger,
  builtIn: Signals,
  workers: readonly ServiceName[],
): Transport {
  // On Node.js 20 it would put a paragraph about its own future releases before our messages.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true'
  const queues = new Set(workers.map((service) => queueOf(settings, service)))
  const closing = new AbortController()
  const topic = new Topic(settings, logger, closing.signal)
  const listeners: ((signal: WorkSignal) => void)[] = []

  function startReading(): void {
    for (const url of queues) {
      const services = workers.filter((service) => queueOf(settings, service) === url)
      const wake = (): void => listeners.forEach((listener) => listener({ kind: 'outbox-filled', services }))
      void readQueue({ settings, logger, url, wake, signal: closing.signal })
    }
  }

  const signals: Signals = {
    send: (signal) => (signal.kind === 'outbox-filled' ? topic.announce(signal.services) : builtIn.send(signal)),
    listen(listener) {
      if (listeners.push(listener) === 1) startReading()
      // A restore asks Redis whether any worker still runs.
      builtIn.listen(listener)
    },
    listenForSockets: (listener) => builtIn.listenForSockets(listener),
  }
  return { signals, close: () => closing.abort() }
}
