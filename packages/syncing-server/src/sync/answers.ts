import { FIRST_API_WITH_CONFLICTS, FIRST_API_WITH_SESSIONS, isApiAtLeast } from '@notewarden/protocol'
import type { Conflict, OldestSyncAnswer, RawUpload, SyncAnswer } from '@notewarden/protocol'
import { toItem, toSavedItem } from '../items/wire'
import type { Unsaved } from './save'
import type { SyncResult } from './sync'

function echo(raw: RawUpload, userUuid: string): RawUpload {
  return { key_system_identifier: null, shared_vault_uuid: null, ...raw, user_uuid: userUuid }
}

function toConflict({ type, raw, stored }: Unsaved, userUuid: string): Conflict {
  return {
    type,
    server_item: stored && toItem(stored),
    unsaved_item: type === 'sync_conflict' ? undefined : echo(raw, userUuid),
  }
}

function toSyncAnswer(result: SyncResult, userUuid: string): SyncAnswer {
  const { retrieved, saved, unsaved, records, tokens, isAfterRestore } = result
  return {
    retrieved_items: retrieved.map(toItem),
    saved_items: saved.map(toSavedItem),
    conflicts: unsaved.map((entry) => toConflict(entry, userUuid)),
    ...tokens,
    ...records,
    after_restore: isAfterRestore || undefined,
  }
}

function toOldestSyncAnswer({ retrieved, saved, unsaved, tokens }: SyncResult, userUuid: string): OldestSyncAnswer {
  return {
    retrieved_items: retrieved.filter(({ uuid }) => !saved.some((row) => row.uuid === uuid)).map(toItem),
    saved_items: saved.map(toItem),
    unsaved: unsaved.map(({ type, raw, stored }) => ({
      item: type === 'sync_conflict' && stored ? toItem(stored) : echo(raw, userUuid),
      error: { tag: type },
    })),
    ...tokens,
  }
}

export function toAnswerFor(api: string, result: SyncResult, userUuid: string): SyncAnswer | OldestSyncAnswer {
  if (!isApiAtLeast(api, FIRST_API_WITH_CONFLICTS)) return toOldestSyncAnswer(result, userUuid)
  const answer = toSyncAnswer(result, userUuid)
  // The apps of 2019 pass over a saved item without its content, keep its old time, and so conflict with themselves.
  return isApiAtLeast(api, FIRST_API_WITH_SESSIONS) ? answer : { ...answer, saved_items: result.saved.map(toItem) }
}
