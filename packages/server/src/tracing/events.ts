import type { Context, Service } from '@notewarden/platform'
import { ROOT_CONTEXT, SpanKind } from '@opentelemetry/api'
import { activePlace, contextOf, inChildSpan, inSpan } from './spans'

/** The trace travels in the event's payload. */
export function tracePublisher(events: Context['events']): Context['events'] {
  return {
    publish: (transaction, name, payload) =>
      inChildSpan(`publish ${name}`, { kind: SpanKind.PRODUCER }, () =>
        events.publish(transaction, name, { ...payload, traceparent: activePlace()?.traceparent }),
      ),
  }
}

export function traceWork<Own extends Service>(service: Own): Own {
  const handlers: Service['handlers'] = {}
  for (const [name, handle] of Object.entries(service.handlers)) {
    handlers[name] = (payload) => {
      const parent = contextOf((payload as { traceparent?: string }).traceparent)
      return inSpan(`process ${name}`, { kind: SpanKind.CONSUMER }, parent, async () => handle?.(payload))
    }
  }
  const jobs = service.jobs.map((job) => ({
    ...job,
    run: () => inSpan(`job ${job.name}`, {}, ROOT_CONTEXT, () => job.run()),
  }))
  return { ...service, handlers, jobs }
}
