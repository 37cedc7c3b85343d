import type { Settings } from '@notewarden/platform'
import type { UserRow } from '../users/user-store'

const MIB = 1024 * 1024

/** Bytes, or -1 for no limit. An account that an upgrade or an import found above the default has that much on top. */
export function notesQuota(
  { NOTES_QUOTA_MEGABYTES }: Settings,
  user: Pick<UserRow, 'notes_limit'> | undefined,
  brought: number,
): number {
  const standard = NOTES_QUOTA_MEGABYTES * MIB
  if (standard === 0) return user?.notes_limit ?? -1
  return user?.notes_limit ?? (brought > standard ? brought + standard : standard)
}
