import { setTimeout as sleep } from 'node:timers/promises'
import { DeleteMessageBatchCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs'
import type { Logger } from '../logger'
import type { Settings } from '../settings/declarations'
import { CLIENT_OPTIONS, WAIT_SECONDS, complainer, topicRegion } from './clients'

const RETRY_MILLISECONDS = 5000

interface Reading {
  settings: Settings
  logger: Logger
  url: string
  wake: () => void
  signal: AbortSignal
}

async function takeMessages(client: SQSClient, { url: QueueUrl, wake, signal: abortSignal }: Reading): Promise<void> {
  const receive = new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, WaitTimeSeconds: WAIT_SECONDS })
  const { Messages = [] } = await client.send(receive, { abortSignal })
  if (Messages.length === 0) return
  // Whatever they hold, the worker acts only on what it finds in the outbox.
  wake()
  const Entries = Messages.map(({ ReceiptHandle }, index) => ({ Id: String(index), ReceiptHandle }))
  await client.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }), { abortSignal })
}

/** Until the signal ends it. */
export async function readQueue(reading: Reading): Promise<void> {
  const { settings, logger, url, signal } = reading
  const region = settings.SQS_AWS_REGION ?? topicRegion(settings)
  const client = new SQSClient({ ...CLIENT_OPTIONS, region, endpoint: settings.SQS_ENDPOINT ?? new URL(url).origin })
  const complain = complainer(logger, `read the queue ${url}`)
  while (!signal.aborted) {
    await takeMessages(client, reading).catch(async (error: unknown) => {
      if (!signal.aborted) complain(error)
      await sleep(RETRY_MILLISECONDS, undefined, { signal }).catch(() => undefined)
    })
  }
  client.destroy()
}
