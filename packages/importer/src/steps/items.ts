import { OperatorError } from '@notewarden/platform'
import { ContentType } from '@notewarden/protocol'
import { formerMemberEntity, itemEntity, liveItemSize, type ItemRow } from '@notewarden/syncing-server/records'
import type { SourceRow } from '../official/rows'
import { Batch, NO_ACCOUNT, importTable, noteTime, type Pass } from '../pass/pass'
import { quoted } from '../pass/report'
import type { ItemIndex } from './item-index'

const TOTP_TYPE = 'SF|MFA'
const RETIRED_TYPES = ['SF|Extension', 'SN|Privileges', TOTP_TYPE]

export function ciphertextOf(row: SourceRow): Pick<ItemRow, 'content' | 'enc_item_key' | 'items_key_id' | 'auth_hash'> {
  return {
    content: row.text('content'),
    enc_item_key: row.text('enc_item_key'),
    items_key_id: row.text('items_key_id'),
    auth_hash: row.text('auth_hash'),
  }
}

function toItem({ accounts, vaults }: Pass, row: SourceRow): ItemRow | string {
  const uuid = row.text('uuid')
  const type = row.text('content_type')
  const deleted = row.flag('deleted')
  const vault = vaults.find(row.text('shared_vault_uuid'))
  // What a vanished account wrote in a vault passes to the vault's owner.
  const user_uuid = accounts.find(row.text('user_uuid'))?.uuid ?? vault?.ownerUuid
  if (user_uuid === undefined) return NO_ACCOUNT
  if (!uuid || uuid.length > 36) return 'without a uuid'
  if (RETIRED_TYPES.includes(type ?? '')) {
    return type === TOTP_TYPE && !deleted ? 'now a TOTP secret' : 'of a retired type'
  }
  const ciphertext = deleted
    ? { content: null, enc_item_key: null, items_key_id: null, auth_hash: null }
    : ciphertextOf(row)
  return {
    uuid,
    user_uuid,
    deleted,
    scope_uuid: vault?.uuid ?? user_uuid,
    content_type: !type || type === 'Unknown' ? ContentType.Note : type,
    size: deleted ? 0 : liveItemSize(ciphertext),
    last_revision_at: null,
    shared_vault_uuid: vault?.uuid ?? null,
    last_edited_by_uuid: accounts.find(row.text('last_edited_by'))?.uuid ?? null,
    updated_with_session: row.text('updated_with_session'),
    duplicate_of: row.text('duplicate_of') || null,
    key_system_identifier: row.text('key_system_identifier') || null,
    ...row.times(),
    ...ciphertext,
  }
}

async function refuseTakenUuids({ existing, accounts }: Pass, items: ItemRow[]): Promise<void> {
  const taken = await existing?.get<{ uuid: string }>('SELECT uuid FROM items WHERE uuid IN (?) LIMIT 1', [
    items.map(({ uuid }) => uuid),
  ])
  const owner = taken && accounts.find(items.find(({ uuid }) => uuid === taken.uuid)?.user_uuid ?? null)
  if (owner === undefined) return
  throw new OperatorError(
    `Items of ${quoted(owner.name)} are in another account on this server already. Delete that one, or use --skip-account ${owner.uuid}.`,
  )
}

/** Resolves to the items that hold a TOTP secret. */
export async function importItems(pass: Pass, index: ItemIndex): Promise<SourceRow[]> {
  const totpItems: SourceRow[] = []
  const formerMembers = new Map<string, { user_uuid: string; shared_vault_uuid: string }>()
  await importTable(
    pass,
    'Items',
    'items',
    new Batch(pass, itemEntity, (items) => refuseTakenUuids(pass, items)),
    (row) => {
      if (row.text('content_type') === TOTP_TYPE && !row.flag('deleted')) totpItems.push(row)
      const item = toItem(pass, row)
      if (typeof item === 'string') return item
      if (!index.add(item)) return 'listed twice'
      const { user_uuid, shared_vault_uuid } = item
      pass.usage.countItem(item, 1)
      noteTime(pass, item.scope_uuid, item.updated_at)
      if (item.content_type === ContentType.File && !item.deleted) pass.report.fileItems++
      if (shared_vault_uuid !== null && !pass.vaults.find(shared_vault_uuid)?.memberUuids.has(user_uuid)) {
        formerMembers.set(user_uuid + shared_vault_uuid, { user_uuid, shared_vault_uuid })
      }
      return item
    },
  )
  await pass.target.insert(formerMemberEntity, [...formerMembers.values()])
  return totpItems
}
