import type { Logger } from '../logger'
import { errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'

const COMPLAINT_INTERVAL_MILLISECONDS = 60_000

/** The longest that SQS lets a request wait for a message. */
export const WAIT_SECONDS = 20

/** The credentials come from the SDK's usual chain. */
export const CLIENT_OPTIONS = {
  requestHandler: { connectionTimeout: 5000, requestTimeout: (WAIT_SECONDS + 10) * 1000, throwOnRequestTimeout: true },
}

export function topicRegion({ SNS_AWS_REGION, SNS_TOPIC_ARN }: Settings): string | undefined {
  return SNS_AWS_REGION ?? SNS_TOPIC_ARN?.split(':')[3]
}

export function complainer(logger: Logger, what: string): (error: unknown) => void {
  let quietUntil = 0
  return (error) => {
    if (performance.now() < quietUntil) return
    quietUntil = performance.now() + COMPLAINT_INTERVAL_MILLISECONDS
    logger.warn(`Cannot ${what} (${errorMessage(error)}). No event is lost, but each may wait two seconds.`)
  }
}
