import { GuessThrottle, NOBODY, bearerToken, isSameSecret } from '@notewarden/platform'
import type { Identity, Logger, Settings, ShortLivedState } from '@notewarden/platform'

export type AdminCheck = (authorization: string, address: string) => Promise<Identity>

export function createAdminCheck(
  adminToken: string,
  shortLived: ShortLivedState,
  settings: Settings,
  logger: Logger,
): AdminCheck {
  const throttle = new GuessThrottle(shortLived, settings, 'admin tokens', logger)
  return async (authorization, address) => {
    const isRight = await throttle.attempt('admin', address, async () =>
      isSameSecret(bearerToken(authorization) ?? '', adminToken),
    )
    return isRight ? { kind: 'admin' } : NOBODY
  }
}
