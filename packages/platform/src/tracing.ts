// All that other code knows of traces. Until a tracer is set, which loads the SDK, these do nothing.

export interface TracePlace {
  traceId: string
  /** As the W3C header of that name. */
  traceparent: string
}

export interface Tracer {
  place(): TracePlace | undefined
  bind<Work>(work: Work): Work
}

let tracer: Tracer | undefined

export function setTracer(started: Tracer): void {
  tracer = started
}

export function placeInTrace(): TracePlace | undefined {
  return tracer?.place()
}

/** For a function that a queue will call, which would otherwise count towards the request that set the queue going. */
export function inThisTrace<Work extends (...parameters: never[]) => unknown>(work: Work): Work {
  return tracer?.bind(work) ?? work
}
