import { SERVICE_NAMES, type ServiceName } from '@notewarden/domain-events'
import { MINUTE, NotFound, SECOND, nowMicros, route, toIsoMillis } from '@notewarden/platform'
import type { Context, Job, OutboxRow, Route } from '@notewarden/platform'
import { failedEventsSchema, healthSchema } from '@notewarden/protocol'
import { z } from 'zod'

const GRACE = 30 * SECOND
const MAX_LISTED_EVENTS = 200
// A worker that is busy with a long job misses its heartbeat, but renews its claim.
const SIGNS_OF_LIFE = `
  SELECT DISTINCT service FROM outbox WHERE due_at > ? AND (claimed_by IS NOT NULL OR name LIKE 'heartbeat-%')`

/** Running it moves its row's due time, which is all the sign of life that is needed. */
export function heartbeatJob(service: ServiceName): Job {
  return { name: `heartbeat-${service}`, every: MINUTE, run: () => Promise.resolve() }
}

export function workerRoutes({ database, signals }: Context): Route[] {
  return [
    route({
      method: 'GET',
      path: '/admin/api/workers',
      summary: 'Say which workers are alive',
      access: 'admin',
      answer: healthSchema,
      async handle() {
        const alive = await database.all<{ service: string }>(SIGNS_OF_LIFE, [nowMicros() - GRACE])
        const parts = SERVICE_NAMES.map((name) => {
          const healthy = alive.some(({ service }) => service === name)
          return { name: `${name}-worker`, healthy, problem: healthy ? undefined : 'No sign of life. See its log.' }
        })
        return { parts }
      },
    }),
    route({
      method: 'GET',
      path: '/admin/api/failed-events',
      summary: 'List the events and jobs whose last try failed',
      access: 'admin',
      answer: failedEventsSchema,
      async handle() {
        const failed = 'FROM outbox WHERE failures > 0'
        const count = await database.get<{ total: number }>(`SELECT COUNT(*) AS total ${failed}`)
        const rows = await database.all<OutboxRow>(`SELECT * ${failed} ORDER BY created_at LIMIT ${MAX_LISTED_EVENTS}`)
        const events = rows.map(({ id, service, name, failures, last_error, due_at }) => ({
          id,
          service,
          name,
          failures,
          error: last_error,
          nextTryAt: toIsoMillis(due_at),
        }))
        return { total: count?.total ?? 0, events }
      },
    }),
    route({
      method: 'POST',
      path: '/admin/api/failed-events/:id/retry',
      summary: 'Try a failed event or job again now',
      access: 'admin',
      params: z.object({ id: z.string().max(255) }),
      handle: ({ params: { id } }) =>
        database.transaction(async (transaction) => {
          if (!(await transaction.get('SELECT id FROM outbox WHERE id = ? AND failures > 0', [id]))) {
            throw new NotFound('There is no such failed event. It may have succeeded meanwhile.')
          }
          // A claimed row is being tried at this moment.
          await transaction.run('UPDATE outbox SET due_at = ? WHERE id = ? AND claimed_by IS NULL', [nowMicros(), id])
          transaction.afterCommit(() => signals.send({ kind: 'outbox-filled', services: SERVICE_NAMES }))
        }),
    }),
  ]
}
