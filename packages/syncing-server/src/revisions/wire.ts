import { DAY, nowMicros, toIsoMillis } from '@notewarden/platform'
import type { ListedRevision, Revision, RoleName } from '@notewarden/protocol'
import type { RevisionBodyRow, RevisionRow } from './revision-store'

/** The server hands out any revision. The apps decide by this role whether to show it. */
function requiredRole(createdAt: number): RoleName {
  const days = Math.floor((nowMicros() - createdAt) / DAY)
  if (days <= 30) return 'CORE_USER'
  return days <= 365 ? 'PLUS_USER' : 'PRO_USER'
}

function sharedFields({
  uuid,
  item_uuid,
  content_type,
  created_at,
  shared_vault_uuid,
}: RevisionRow): Omit<ListedRevision, 'required_role'> {
  const date = toIsoMillis(created_at)
  return { uuid, item_uuid, content_type, created_at: date, updated_at: date, shared_vault_uuid }
}

export function toListedRevision(row: RevisionRow): ListedRevision {
  return { ...sharedFields(row), required_role: requiredRole(row.created_at) }
}

export function toRevision(row: RevisionRow, body: RevisionBodyRow): Revision {
  return { ...body, ...sharedFields(row), user_uuid: row.user_uuid, last_edited_by_uuid: row.last_edited_by_uuid }
}
