import { errorCode } from '@notewarden/platform'
import type { TracePlace } from '@notewarden/platform/tracing'
import { ROOT_CONTEXT, SpanStatusCode, context, propagation, trace } from '@opentelemetry/api'
import type { Context, SpanOptions } from '@opentelemetry/api'

export const tracer = trace.getTracer('notewarden')

export function activePlace(): TracePlace | undefined {
  const traceId = trace.getActiveSpan()?.spanContext().traceId
  if (traceId === undefined) return undefined
  const carrier = { traceparent: '' }
  propagation.inject(context.active(), carrier)
  return { traceId, traceparent: carrier.traceparent }
}

/** Without one, a new trace begins. */
export function contextOf(traceparent: string | undefined): Context {
  return propagation.extract(ROOT_CONTEXT, { traceparent })
}

/** Of a failure, only the kind is recorded: its message can quote a user's data. */
export function inSpan<Result>(
  name: string,
  options: SpanOptions,
  parent: Context,
  work: () => Promise<Result>,
): Promise<Result> {
  return tracer.startActiveSpan(name, options, parent, async (span) => {
    try {
      return await work()
    } catch (error) {
      span.setStatus({ code: SpanStatusCode.ERROR })
      span.setAttribute('error.type', errorCode(error) ?? (error instanceof Error ? error.constructor.name : '_OTHER'))
      throw error
    } finally {
      span.end()
    }
  })
}

/** Outside a trace it makes none, or every look at an empty outbox would be one. */
export function inChildSpan<Result>(name: string, options: SpanOptions, work: () => Promise<Result>): Promise<Result> {
  return trace.getActiveSpan()?.isRecording() ? inSpan(name, options, context.active(), work) : work()
}
