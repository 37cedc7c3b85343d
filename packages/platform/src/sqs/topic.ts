import { randomUUID } from 'node:crypto'
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns'
import type { ServiceName } from '@notewarden/domain-events'
import type { Logger } from '../logger'
import type { Settings } from '../settings/declarations'
import { CLIENT_OPTIONS, complainer, topicRegion } from './clients'

/** One message is under way at a time, and the next stands for all events since. So a slow topic piles nothing up. */
export class Topic {
  private readonly client: SNSClient
  private readonly complain: (error: unknown) => void
  private readonly untold = new Set<ServiceName>()
  private isPublishing = false

  constructor(
    private readonly settings: Settings,
    logger: Logger,
    private readonly closing: AbortSignal,
  ) {
    this.client = new SNSClient({ ...CLIENT_OPTIONS, region: topicRegion(settings), endpoint: settings.SNS_ENDPOINT })
    this.complain = complainer(logger, 'publish to SNS_TOPIC_ARN')
    closing.addEventListener('abort', () => this.client.destroy())
  }

  announce(services: readonly ServiceName[]): void {
    for (const service of services) this.untold.add(service)
    if (!this.isPublishing) void this.publishUntold()
  }

  private async publishUntold(): Promise<void> {
    this.isPublishing = true
    while (this.untold.size > 0 && !this.closing.aborted) {
      const services = [...this.untold]
      this.untold.clear()
      await this.publish(services).catch((error: unknown) => this.closing.aborted || this.complain(error))
    }
    this.isPublishing = false
  }

  private publish(services: readonly ServiceName[]): Promise<unknown> {
    const TopicArn = this.settings.SNS_TOPIC_ARN
    const command = new PublishCommand({
      TopicArn,
      Message: JSON.stringify({ kind: 'outbox-filled', services }),
      MessageAttributes: Object.fromEntries(services.map((name) => [name, { DataType: 'String', StringValue: 'due' }])),
      ...(TopicArn?.endsWith('.fifo') && { MessageGroupId: 'outbox', MessageDeduplicationId: randomUUID() }),
    })
    return this.client.send(command, { abortSignal: this.closing })
  }
}
