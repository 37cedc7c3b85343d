import { mapInTurn } from '@notewarden/platform'
import { FIRST_API_WITH_CONFLICTS, FIRST_API_WITH_SESSIONS, isApiAtLeast } from '@notewarden/protocol'
import type { Conflict, OldestSyncAnswer, RawUpload, SyncAnswer } from '@notewarden/protocol'
import { toItem, toSavedItem } from '../items/wire'
import type { Unsaved } from './batch'
import type { SyncResult } from './sync'

/** The apps put this in place of their item, so it has every known field. No field of an item is a list or an object. */
function echo(raw: RawUpload, userUuid: string): RawUpload {
  const fields = Object.entries(raw).filter(([, value]) => value === null || typeof value !== 'object')
  return { key_system_identifier: null, shared_vault_uuid: null, ...Object.fromEntries(fields), user_uuid: userUuid }
}

function toConflict({ type, raw, stored }: Unsaved, userUuid: string): Conflict {
  return {
    type,
    server_item: stored && toItem(stored),
    unsaved_item: type === 'sync_conflict' ? undefined : echo(raw, userUuid),
  }
}

async function toSyncAnswer(result: SyncResult, userUuid: string): Promise<SyncAnswer> {
  const { retrieved, saved, unsaved, records, tokens, isAfterRestore } = result
  return {
    retrieved_items: retrieved.map(toItem),
    saved_items: await mapInTurn(saved, toSavedItem),
    conflicts: await mapInTurn(unsaved, (entry) => toConflict(entry, userUuid)),
    sync_token: tokens.sync_token,
    cursor_token: tokens.cursor_token,
    messages: records.messages,
    shared_vaults: records.shared_vaults,
    shared_vault_invites: records.shared_vault_invites,
    notifications: records.notifications,
    no_space: result.noSpace,
    after_restore: isAfterRestore || undefined,
  }
}

async function toOldestSyncAnswer(result: SyncResult, userUuid: string): Promise<OldestSyncAnswer> {
  const { retrieved, saved, unsaved, tokens } = result
  const savedUuids = new Set(saved.map(({ uuid }) => uuid))
  return {
    retrieved_items: retrieved.filter(({ uuid }) => !savedUuids.has(uuid)).map(toItem),
    saved_items: await mapInTurn(saved, toItem),
    unsaved: await mapInTurn(unsaved, ({ type, raw, stored }) => ({
      item: type === 'sync_conflict' && stored ? toItem(stored) : echo(raw, userUuid),
      error: { tag: type },
    })),
    ...tokens,
    no_space: result.noSpace,
  }
}

export async function toAnswerFor(
  api: string,
  result: SyncResult,
  userUuid: string,
): Promise<SyncAnswer | OldestSyncAnswer> {
  if (!isApiAtLeast(api, FIRST_API_WITH_CONFLICTS)) return toOldestSyncAnswer(result, userUuid)
  const answer = await toSyncAnswer(result, userUuid)
  // The apps of 2019 pass over a saved item without its content, keep its old time, and so conflict with themselves.
  return isApiAtLeast(api, FIRST_API_WITH_SESSIONS)
    ? answer
    : { ...answer, saved_items: await mapInTurn(result.saved, toItem) }
}
