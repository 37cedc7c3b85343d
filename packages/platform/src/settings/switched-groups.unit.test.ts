import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'
import { loadSettings } from './load-settings'

const TOPIC = 'SNS_TOPIC_ARN=arn:aws:sns:us-east-1:000000000000:auth-local-topic'

function load(lines, environment = {}) {
  const home = scratchFolder()
  writeFileSync(join(home, '.env'), lines.join('\n'))
  return loadSettings({ home, environment })
}

it("starts with the official container's stand-in for AWS, and does not use it", () => {
  const { settings, warnings } = load([
    `AUTH_SERVER_${TOPIC}`,
    'AUTH_SERVER_SNS_ENDPOINT=http://localstack:4566',
    'SQS_QUEUE_URL=localstack:4566/000000000000/auth-local-queue',
    'OTEL_EXPORTER_OTLP_PROTOCOL=grpc',
  ])
  expect(settings).toMatchObject({ EVENT_TRANSPORT: 'built-in', SNS_TOPIC_ARN: undefined, OTEL_TRACES: false })
  expect(warnings).toEqual([expect.stringMatching(/not needed.*SQS_QUEUE_URL, AUTH_SERVER_SNS_TOPIC_ARN/)])
})

it('names the switch that is missing, but not for variables that another program may own', () => {
  const endpoint = 'http://127.0.0.1:4318'
  expect(load([`OTEL_EXPORTER_OTLP_ENDPOINT=${endpoint}`, 'DB_TYPE=mysql', TOPIC]).warnings).toEqual([
    'Without EVENT_TRANSPORT=sqs, these settings are ignored: SNS_TOPIC_ARN.',
    'Without OTEL_TRACES=true, these settings are ignored: OTEL_EXPORTER_OTLP_ENDPOINT.',
  ])
  expect(load([], { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint }).warnings).toEqual([])
})

it("does not call a real topic needless in an official server's file", () => {
  const { warnings } = load(['CACHE_TYPE=redis', 'SNS_TOPIC_ARN=arn:aws:sns:eu-west-1:123456789012:notes'])
  expect(warnings).toEqual([
    'Without EVENT_TRANSPORT=sqs, these settings are ignored: SNS_TOPIC_ARN.',
    expect.stringMatching(/can be removed: CACHE_TYPE\.$/),
  ])
})

it('takes a sampler with its share, and headers with padding and spaces', () => {
  const { warnings } = load([
    'OTEL_TRACES=true',
    'OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:4318/otlp',
    'OTEL_EXPORTER_OTLP_HEADERS=Authorization=Basic bWFkZTp1cA==, tenant = a,',
    'OTEL_TRACES_SAMPLER=parentbased_traceidratio',
    'OTEL_TRACES_SAMPLER_ARG=0.01',
  ])
  expect(warnings).toEqual([])
})

it.each([
  [['EVENT_TRANSPORT=sqs'], 'needs SNS_TOPIC_ARN'],
  [['EVENT_TRANSPORT=sqs', TOPIC, 'SQS_QUEUE_URL=notewarden-auth'], 'SQS_QUEUE_URL must begin with https://'],
  [['OTEL_TRACES=true', 'OTEL_EXPORTER_OTLP_ENDPOINT=collector:4318'], 'needs OTEL_EXPORTER_OTLP_ENDPOINT'],
  [['OTEL_TRACES=true', 'OTEL_EXPORTER_OTLP_PROTOCOL=grpc'], 'must be http/protobuf or http/json'],
  [['OTEL_TRACES=true', 'OTEL_TRACES_SAMPLER_ARG=0,01'], 'must be a share from 0 to 1'],
  [['OTEL_TRACES=true', 'OTEL_TRACES_SAMPLER_ARG=0.01'], 'needs OTEL_TRACES_SAMPLER=parentbased_traceidratio'],
  [['OTEL_TRACES=true', 'OTEL_TRACES_SAMPLER=ratio'], 'must be always_on, always_off or traceidratio'],
  [['OTEL_TRACES=true', 'OTEL_EXPORTER_OTLP_HEADERS=api-key: bWFkZTp1cA=='], 'must be written as name=value'],
  [['OTEL_TRACES=true', 'OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:4318/v1/traces'], 'must not end in /v1/traces'],
])('refuses %j', (lines, reason) => {
  expect(() => load(lines)).toThrow(reason)
})

it.each([
  ['eu01xxmadeup', 'https://otlp.eu01.nr-data.net'],
  ['madeup', 'https://otlp.nr-data.net'],
])('says what to set in place of the New Relic key %s, and does not repeat it', (key, endpoint) => {
  const { warnings } = load([
    'NEW_RELIC_ENABLED=true',
    `NEW_RELIC_LICENSE_KEY=${key}`,
    'NEW_RELIC_APP_NAME=Sync server',
  ])
  expect(warnings[0]).toContain(
    `OTEL_TRACES=true, OTEL_EXPORTER_OTLP_ENDPOINT=${endpoint}, OTEL_EXPORTER_OTLP_HEADERS=api-key=<your NEW_RELIC_LICENSE_KEY>, OTEL_SERVICE_NAME="Sync server"`,
  )
  expect(warnings.join()).not.toContain(key)
  expect(warnings.join()).not.toContain('can be removed')
  expect(load(['NEW_RELIC_ENABLED=false']).warnings.join()).not.toContain('OTEL')
})

it("knows an official server's file by its other names, once SQS is on", () => {
  const lines = ['EVENT_TRANSPORT=sqs', TOPIC]
  expect(load(lines).warnings).toEqual([])
  const { settings } = load([...lines, 'DB_MIGRATIONS_PATH=dist', 'REDIS_URL=redis://cache', 'AUTH_JWT_SECRET=secret'])
  expect(settings).toMatchObject({ EVENT_TRANSPORT: 'sqs', REDIS_URL: undefined, AUTH_JWT_SECRET: undefined })
})

it("starts with another program's LOG_FORMAT", () => {
  const { settings, warnings } = load([], { LOG_FORMAT: 'pretty' })
  expect([settings.LOG_FORMAT, warnings]).toEqual(['text', [expect.stringMatching(/LOG_FORMAT .* is ignored.*json/)]])
})
