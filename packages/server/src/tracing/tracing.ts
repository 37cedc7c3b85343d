// Spans are made here by hand. The SDK's own instrumentation would record addresses, paths and the values of statements.
import type { Context, Logger, Service, Settings } from '@notewarden/platform'
import type { Express } from 'express'
import { traceDatabase } from './database'
import { tracePublisher, traceWork } from './events'
import { traceRequests } from './requests'
import { startSdk } from './sdk'

/** Each gives back what it was handed, with spans around its work. */
export interface Tracing {
  gateway: (app: Express) => Express
  innerApp: (app: Express) => Express
  context: (context: Context) => Context
  service: <Own extends Service>(service: Own) => Own
  /** Sends the spans that still wait. */
  stop: () => Promise<void>
}

export async function startTracing(settings: Settings, logger: Logger, part: string): Promise<Tracing> {
  return {
    stop: await startSdk(settings, logger, part),
    // A stranger must not choose which trace a request joins, or whether it is recorded.
    gateway: (app) => traceRequests(app, () => undefined),
    innerApp: (app) => traceRequests(app, ({ headers }) => headers.traceparent?.toString()),
    context: (context) => ({
      ...context,
      database: traceDatabase(context.database),
      events: tracePublisher(context.events),
    }),
    service: traceWork,
  }
}
