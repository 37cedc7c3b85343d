import { OperatorError, errorMessage, readClientTls, type Settings } from '@notewarden/platform'
import { parseRedisUrl } from '@notewarden/platform/addresses'
import { fail, ok, type Finding } from './findings'

export async function checkRedis(settings: Settings): Promise<Finding> {
  const { REDIS_URL, REDIS_EVENTS_CHANNEL } = settings
  if (REDIS_URL === undefined) return ok('Not used by a single process.')
  const { pingRedis } = await import('@notewarden/platform/redis')
  try {
    const notice = await pingRedis(REDIS_URL, REDIS_EVENTS_CHANNEL, readClientTls(settings, 'REDIS'))
    return ok(notice ?? 'It answers, and allows all that is needed.')
  } catch (error) {
    if (error instanceof OperatorError) throw error
    return fail(
      `Cannot use ${parseRedisUrl(REDIS_URL).name} (${errorMessage(error)}). Start Redis, or check REDIS_URL.`,
    )
  }
}
