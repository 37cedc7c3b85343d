// Settings that the official server has under the same names. A copied .env must not turn them on, so each group has a switch.
import { DECLARATIONS, type Settings } from './declarations'
import type { GivenValue } from './given-value'

const PROTOCOLS = ['http/protobuf', 'http/json']
const SAMPLERS = /^(parentbased_)?(always_on|always_off|traceidratio)$/
const TOPIC_ARN = /^arn:[\w-]+:sns:[\w-]+:\d+:[\w.-]+$/
const STAND_IN_ACCOUNT = ':000000000000:'

const GROUPS = [
  { names: /^(SNS|SQS)_/, switchName: 'EVENT_TRANSPORT', on: 'sqs' },
  { names: /^OTEL_(?!TRACES$)/, switchName: 'OTEL_TRACES', on: true },
] as const

export interface DroppedGroup {
  /** As they were written. Those of the environment may be meant for another program, and are not listed. */
  names: string[]
  needs: string
  /** They name a topic of a real AWS account, so they may be wanted even in an official server's file. */
  namesRealTopic: boolean
}

/** Takes out the settings whose switch is off. */
export function dropSwitchedOff(written: Map<string, GivenValue>): DroppedGroup[] {
  return GROUPS.flatMap(({ names, switchName, on }) => {
    if (DECLARATIONS[switchName].kind.schema.safeParse(written.get(switchName)?.value).data === on) return []
    const dropped = [...written].filter(([ours]) => names.test(ours))
    for (const [ours] of dropped) written.delete(ours)
    const listed = dropped.filter(([ours, { name, source }]) => source === '.env' || name !== ours)
    if (listed.length === 0) return []
    const namesRealTopic = listed.some(([, { value }]) => TOPIC_ARN.test(value) && !value.includes(STAND_IN_ACCOUNT))
    return [{ names: listed.map(([, { name }]) => name), needs: `${switchName}=${on}`, namesRealTopic }]
  })
}

function isHttpUrl(text: string | undefined): boolean {
  return /^https?:$/.test(URL.parse(text ?? '')?.protocol ?? '')
}

function eventProblems(settings: Settings): string[] {
  const problems: string[] = []
  if (!TOPIC_ARN.test(settings.SNS_TOPIC_ARN ?? '')) {
    problems.push('EVENT_TRANSPORT=sqs needs SNS_TOPIC_ARN, such as arn:aws:sns:eu-west-1:123456789012:notewarden.')
  }
  for (const name of ['SQS_QUEUE_URL', 'SNS_ENDPOINT', 'SQS_ENDPOINT'] as const) {
    if (settings[name] !== undefined && !isHttpUrl(settings[name])) problems.push(`${name} must begin with https://.`)
  }
  return problems
}

function collectorProblems(settings: Settings): string[] {
  const { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint = '', OTEL_EXPORTER_OTLP_PROTOCOL: protocol } = settings
  const headers = settings.OTEL_EXPORTER_OTLP_HEADERS?.split(',').filter((header) => header.trim() !== '') ?? []
  const problems: string[] = []
  if (!isHttpUrl(endpoint)) {
    problems.push('OTEL_TRACES=true needs OTEL_EXPORTER_OTLP_ENDPOINT, such as http://127.0.0.1:4318.')
  } else if (/\/v1\/traces\/?$/.test(endpoint)) {
    problems.push('OTEL_EXPORTER_OTLP_ENDPOINT must not end in /v1/traces, which is added to it.')
  }
  if (protocol !== undefined && !PROTOCOLS.includes(protocol)) {
    problems.push(`OTEL_EXPORTER_OTLP_PROTOCOL must be ${PROTOCOLS.join(' or ')}, which collectors take on port 4318.`)
  }
  if (!headers.every((header) => /^\s*[^\s:=]+\s*=\s*\S/.test(header))) {
    problems.push('OTEL_EXPORTER_OTLP_HEADERS must be written as name=value,name=value.')
  }
  return problems
}

/** In each of these cases the SDK would trace everything, and say nothing. */
function samplerProblems({ OTEL_TRACES_SAMPLER: sampler, OTEL_TRACES_SAMPLER_ARG: share }: Settings): string[] {
  if (sampler !== undefined && !SAMPLERS.test(sampler)) {
    return ['OTEL_TRACES_SAMPLER must be always_on, always_off or traceidratio, with or without parentbased_ in front.']
  }
  if (share === undefined) return []
  if (!(Number(share) >= 0 && Number(share) <= 1)) {
    return ['OTEL_TRACES_SAMPLER_ARG must be a share from 0 to 1, such as 0.01.']
  }
  return sampler === undefined ? ['OTEL_TRACES_SAMPLER_ARG needs OTEL_TRACES_SAMPLER=parentbased_traceidratio.'] : []
}

export function switchedGroupProblems(settings: Settings): string[] {
  return [
    ...(settings.EVENT_TRANSPORT === 'sqs' ? eventProblems(settings) : []),
    ...(settings.OTEL_TRACES ? [...collectorProblems(settings), ...samplerProblems(settings)] : []),
  ]
}

/** The key is a secret, so the advice only names it. A key of the EU begins with its region. */
export function newRelicAdvice(given: Record<string, string | undefined>): string | undefined {
  const valueOf = (ending: string): string | undefined =>
    Object.entries(given).find(([name, value]) => value && name.endsWith(`NEW_RELIC_${ending}`))?.[1]
  if (valueOf('ENABLED')?.toLowerCase() !== 'true') return undefined
  const host = valueOf('LICENSE_KEY')?.startsWith('eu') ? 'otlp.eu01.nr-data.net' : 'otlp.nr-data.net'
  const instead = [
    'OTEL_TRACES=true',
    `OTEL_EXPORTER_OTLP_ENDPOINT=https://${host}`,
    'OTEL_EXPORTER_OTLP_HEADERS=api-key=<your NEW_RELIC_LICENSE_KEY>',
    `OTEL_SERVICE_NAME=${JSON.stringify(valueOf('APP_NAME')?.split(';')[0] ?? 'notewarden')}`,
  ]
  return `NEW_RELIC_ENABLED has no effect. To send traces to New Relic, set these instead: ${instead.join(', ')}.`
}
