import { readSignUp, type DailyStatistics } from '@notewarden/auth'
import { freeBytes, route, type Context, type Route } from '@notewarden/platform'
import { statisticsSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { readVersion } from '@notewarden/platform/installation'

export function statisticsRoute({ settings, database }: Context, statistics: DailyStatistics): Route {
  return route({
    method: 'GET',
    path: '/admin/api/statistics',
    summary: 'Give storage and activity, today and by day',
    access: 'admin',
    query: z.object({ days: z.coerce.number().int().min(1).max(366).default(30) }),
    answer: statisticsSchema,
    handle: async ({ query }) => ({
      version: readVersion(),
      registration: (await readSignUp(database, settings)).registration,
      freeDiskBytes: await freeBytes(settings.DATA_DIR),
      ...(await statistics.read(query.days)),
    }),
  })
}
