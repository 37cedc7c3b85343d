import type { SavedItem } from '@notewarden/protocol'
import type { Payload } from '../encryption/items'
import { ITEMS_KEY, type Keyring } from '../encryption/keyring'
import { randomUuid } from '../encryption/sodium'
import type { Content } from '../content/content'
import { CLASH, mergeContent } from './merge'
import type { StoredItem } from './store'

const MAX_ANCESTORS = 200

/** Every encryption begins with a fresh nonce, so this tells versions apart. */
function ciphertextIdOf({ content }: Payload): string {
  return content?.slice(0, 52) ?? 'deleted'
}

/** Whether nothing has happened to the item here since this was sent. */
export function isAsSent({ payload }: StoredItem, sent: Payload | undefined): boolean {
  return (
    sent !== undefined && ciphertextIdOf(payload) === ciphertextIdOf(sent) && versionOf(payload) === versionOf(sent)
  )
}

function versionOf({ updated_at_timestamp }: Payload): number {
  return updated_at_timestamp ?? 0
}

function rebased(payload: Payload, onto: Payload): Payload {
  return { ...payload, updated_at_timestamp: onto.updated_at_timestamp, updated_at: onto.updated_at }
}

export function newItem(keyring: Keyring, type: string, content: Content, duplicateOf?: string): StoredItem {
  const fields = {
    uuid: randomUuid(),
    content_type: type,
    duplicate_of: duplicateOf,
    created_at: new Date().toISOString(),
    updated_at_timestamp: 0,
  }
  return { uuid: fields.uuid, payload: keyring.encrypt(fields, content), pending: { ancestors: [] } }
}

export function conflictedCopy(keyring: Keyring, { uuid, content_type }: Payload, content: Content): StoredItem {
  return newItem(keyring, content_type, { ...content, conflict_of: uuid }, uuid)
}

export function withEdit({ uuid, payload: before, pending }: StoredItem, payload: Payload): StoredItem {
  if (pending === undefined) return { uuid, payload, pending: { base: before, ancestors: [] } }
  return {
    uuid,
    payload,
    pending: { base: pending.base, ancestors: [...pending.ancestors, ciphertextIdOf(before)].slice(-MAX_ANCESTORS) },
  }
}

/** The item may have been edited again while it was on its way. */
export function afterSaving(local: StoredItem, sent: Payload, saved: SavedItem): StoredItem {
  const confirmed = { ...sent, ...saved }
  if (local.pending === undefined || versionOf(local.payload) !== versionOf(sent)) return local
  if (ciphertextIdOf(local.payload) === ciphertextIdOf(sent)) return { uuid: local.uuid, payload: confirmed }
  return {
    uuid: local.uuid,
    payload: rebased(local.payload, confirmed),
    pending: { base: confirmed, ancestors: local.pending.ancestors },
  }
}

function reconcile(keyring: Keyring, local: StoredItem, remote: Payload): StoredItem[] {
  const { uuid, payload, pending } = local
  const theirsStands = { uuid, payload: remote }
  const oursStands = (standing: Payload, ancestors: string[] = []): StoredItem => ({
    uuid,
    payload: rebased(standing, remote),
    pending: { base: remote, ancestors },
  })
  if (ciphertextIdOf(remote) === ciphertextIdOf(payload)) return [theirsStands]
  if (pending?.ancestors.includes(ciphertextIdOf(remote))) return [oursStands(payload, pending.ancestors)]
  // An edit outweighs a deletion, whichever side made it.
  if (remote.deleted) return [oursStands(payload)]
  if (payload.deleted || payload.content_type === ITEMS_KEY) return [theirsStands]
  const ours = keyring.decrypt(payload)
  // The key to our edit is missing for now. It stays, and meets this version again as a conflict.
  if (ours === undefined) return pending === undefined ? [theirsStands] : []

  const theirs = keyring.decrypt(remote)
  if (theirs === undefined) return [theirsStands, conflictedCopy(keyring, payload, ours)]
  const merged = mergeContent((pending?.base && keyring.decrypt(pending.base)) ?? {}, ours, theirs)
  if (merged === CLASH) return [oursStands(payload), conflictedCopy(keyring, remote, theirs)]
  return [
    JSON.stringify(merged) === JSON.stringify(theirs) ? theirsStands : oursStands(keyring.encrypt(remote, merged)),
  ]
}

/** What to store when the server shows its version. No text is lost, on either side. */
export function afterReceiving(
  keyring: Keyring,
  local: StoredItem | undefined,
  remote: Payload,
  isConflict: boolean,
): StoredItem[] {
  if (local === undefined) return [{ uuid: remote.uuid, payload: remote }]
  // Another tab was quicker. Only in a conflict is an older version news: the server was restored from a backup.
  const age = versionOf(local.payload) - versionOf(remote)
  if (age === 0 || (age > 0 && !isConflict)) return []
  return local.pending !== undefined || isConflict
    ? reconcile(keyring, local, remote)
    : [{ uuid: remote.uuid, payload: remote }]
}
