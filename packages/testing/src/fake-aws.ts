import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { CreateTopicCommand, SNSClient, SubscribeCommand } from '@aws-sdk/client-sns'
import { CreateQueueCommand, GetQueueAttributesCommand, SQSClient } from '@aws-sdk/client-sqs'
import { eventually } from './eventually'
import { LOOPBACK, freePort, type Environment } from './processes'
import { cleanUpLater } from './scratch'

const SERVICES = ['auth', 'syncing-server', 'files']
const REGION = 'us-east-1'
const CREDENTIALS = { accessKeyId: 'made-up', secretAccessKey: 'made-up' }

// Its own command would listen on every interface. It ends with the test run, when its input closes.
const EMULATOR = `
  const { buildApp } = await import('fauxqs')
  await buildApp({ logger: false }).listen({ host: '${LOOPBACK}', port: Number(process.argv[1]) })
  process.stdin.on('end', () => process.exit()).resume()`

export interface FakeAws {
  settings: Environment
  /** How many messages lie in the queue of a service, or are being handled. */
  queued(service: string): Promise<number>
  stop(): Promise<unknown>
}

/** An emulator of SNS and SQS, with the topic, queues and filters that docs/aws-events.md describes. */
export async function startFakeAws(): Promise<FakeAws> {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true'
  const port = await freePort()
  const args = ['--input-type=module', '--eval', EMULATOR, String(port)]
  const child = spawn(process.execPath, args, { cwd: __dirname, stdio: ['pipe', 'ignore', 'inherit'] })
  const exited = once(child, 'exit')
  const stop = (): Promise<unknown> => {
    child.kill('SIGKILL')
    return exited
  }
  const endpoint = `http://${LOOPBACK}:${port}`
  const options = { endpoint, region: REGION, credentials: CREDENTIALS }
  const sns = new SNSClient(options)
  const sqs = new SQSClient(options)
  cleanUpLater(() => {
    for (const client of [sns, sqs]) client.destroy()
    return stop()
  })

  const { TopicArn = '' } = await eventually(() => sns.send(new CreateTopicCommand({ Name: 'notewarden' })))
  const account = TopicArn.split(':')[4]
  // Only a name: requests go to the endpoint.
  const queueUrl = `http://sqs.${REGION}.localhost:${port}/${account}/notewarden-{service}`
  for (const service of SERVICES) {
    await sqs.send(new CreateQueueCommand({ QueueName: `notewarden-${service}` }))
    const Endpoint = `arn:aws:sqs:${REGION}:${account}:notewarden-${service}`
    const Attributes = { FilterPolicy: JSON.stringify({ [service]: ['due'] }) }
    await sns.send(new SubscribeCommand({ TopicArn, Protocol: 'sqs', Endpoint, Attributes }))
  }

  return {
    settings: {
      EVENT_TRANSPORT: 'sqs',
      SNS_TOPIC_ARN: TopicArn,
      SNS_ENDPOINT: endpoint,
      SQS_QUEUE_URL: queueUrl,
      SQS_ENDPOINT: endpoint,
      AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    async queued(service) {
      const { Attributes = {} } = await sqs.send(
        new GetQueueAttributesCommand({
          QueueUrl: queueUrl.replace('{service}', service),
          AttributeNames: ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'],
        }),
      )
      return Object.values(Attributes).reduce((sum, count) => sum + Number(count), 0)
    },
    stop,
  }
}
