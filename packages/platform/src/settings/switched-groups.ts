// Settings that the official server has under the same names. A copied .env must not turn them on, so each group has a switch.
import { DECLARATIONS, type Settings } from './declarations'
import type { GivenValue } from './given-value'

const PROTOCOLS = ['http/protobuf', 'http/json']
const TOPIC_ARN = /^arn:[\w-]+:sns:[\w-]+:\d+:[\w.-]+$/

const GROUPS = [
  { names: /^(SNS|SQS)_/, switchName: 'EVENT_TRANSPORT', on: 'sqs' },
  { names: /^OTEL_(?!TRACES$)/, switchName: 'OTEL_TRACES', on: true },
] as const

export interface DroppedGroup {
  /** As they were written. Those of the environment may be meant for another program, and are not listed. */
  names: string[]
  needs: string
}

/** Takes out the settings whose switch is off. */
export function dropSwitchedOff(written: Map<string, GivenValue>): DroppedGroup[] {
  return GROUPS.flatMap(({ names, switchName, on }) => {
    if (DECLARATIONS[switchName].kind.schema.safeParse(written.get(switchName)?.value).data === on) return []
    const dropped = [...written].filter(([ours]) => names.test(ours))
    for (const [ours] of dropped) written.delete(ours)
    const listed = dropped.filter(([ours, { name, source }]) => source === '.env' || name !== ours)
    return listed.length === 0 ? [] : [{ names: listed.map(([, { name }]) => name), needs: `${switchName}=${on}` }]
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

function traceProblems(settings: Settings): string[] {
  const { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_PROTOCOL, OTEL_TRACES_SAMPLER_ARG: share = '1' } = settings
  const problems: string[] = []
  if (!isHttpUrl(OTEL_EXPORTER_OTLP_ENDPOINT)) {
    problems.push('OTEL_TRACES=true needs OTEL_EXPORTER_OTLP_ENDPOINT, such as http://127.0.0.1:4318.')
  }
  if (OTEL_EXPORTER_OTLP_PROTOCOL !== undefined && !PROTOCOLS.includes(OTEL_EXPORTER_OTLP_PROTOCOL)) {
    problems.push(`OTEL_EXPORTER_OTLP_PROTOCOL must be ${PROTOCOLS.join(' or ')}, which collectors take on port 4318.`)
  }
  // The SDK would trace everything, and say nothing.
  if (!(Number(share) >= 0 && Number(share) <= 1)) {
    problems.push('OTEL_TRACES_SAMPLER_ARG must be a share from 0 to 1, such as 0.01.')
  }
  return problems
}

export function switchedGroupProblems(settings: Settings): string[] {
  return [
    ...(settings.EVENT_TRANSPORT === 'sqs' ? eventProblems(settings) : []),
    ...(settings.OTEL_TRACES ? traceProblems(settings) : []),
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
