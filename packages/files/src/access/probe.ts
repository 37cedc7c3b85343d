// `doctor` sends and fetches one file by the real routes. It has no account, but it knows the secret of the tokens.
import type { Permit } from './grant'

const NOBODY = '00000000-0000-0000-0000-000000000000'

/** Always the same file, so that one which is left behind is replaced. */
export const PROBE_GRANT = { space_uuid: NOBODY, remote_identifier: NOBODY, userUuid: NOBODY, sessionUuid: NOBODY }

export function isProbeSpace(spaceUuid: Permit['space_uuid']): boolean {
  return spaceUuid === NOBODY
}
