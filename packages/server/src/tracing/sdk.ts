import { DECLARATIONS, errorMessage, type Logger, type SettingName, type Settings } from '@notewarden/platform'
import { readVersion } from '@notewarden/platform/installation'
import { setTracer } from '@notewarden/platform/tracing'
import { context } from '@opentelemetry/api'
import { setGlobalErrorHandler } from '@opentelemetry/core'
import { detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources'
import { BatchSpanProcessor, NodeTracerProvider, type SpanExporter } from '@opentelemetry/sdk-trace-node'
import { activePlace } from './spans'

const COMPLAINT_INTERVAL_MILLISECONDS = 60_000
const STOP_TIMEOUT_MILLISECONDS = 2000

/** The SDK reads only the environment, and ours may come from .env or a file of secrets. */
function exportSettings(settings: Settings): void {
  for (const name of Object.keys(DECLARATIONS).filter((name) => name.startsWith('OTEL_'))) {
    const value = settings[name as SettingName]
    if (typeof value === 'string') process.env[name] = value
  }
}

async function createExporter({ OTEL_EXPORTER_OTLP_PROTOCOL }: Settings): Promise<SpanExporter> {
  const { OTLPTraceExporter } = await (OTEL_EXPORTER_OTLP_PROTOCOL === 'http/json'
    ? import('@opentelemetry/exporter-trace-otlp-http')
    : import('@opentelemetry/exporter-trace-otlp-proto'))
  return new OTLPTraceExporter()
}

function reportFailures(logger: Logger): void {
  let quietUntil = 0
  setGlobalErrorHandler((error) => {
    if (performance.now() < quietUntil) return
    quietUntil = performance.now() + COMPLAINT_INTERVAL_MILLISECONDS
    logger.warn(`Traces are being lost (${errorMessage(error)}): check OTEL_EXPORTER_OTLP_ENDPOINT and its headers.`)
  })
}

/** Resolves to the function that stops it. */
export async function startSdk(settings: Settings, logger: Logger, part: string): Promise<() => Promise<void>> {
  exportSettings(settings)
  reportFailures(logger)
  const own = { 'service.name': `notewarden-${part}`, 'service.version': readVersion(), 'notewarden.part': part }
  const provider = new NodeTracerProvider({
    resource: resourceFromAttributes(own).merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(await createExporter(settings))],
  })
  provider.register()
  setTracer({ place: activePlace, bind: (work) => context.bind(context.active(), work) })
  return () =>
    new Promise((resolve) => {
      setTimeout(resolve, STOP_TIMEOUT_MILLISECONDS).unref()
      provider.shutdown().then(resolve, () => resolve())
    })
}
