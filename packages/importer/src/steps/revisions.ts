import { randomUUID } from 'node:crypto'
import { revisionBodyEntity, revisionEntity } from '@notewarden/syncing-server/records'
import type { OfficialTables } from '../official/rows'
import { Batch, type Pass } from '../pass/pass'
import type { ItemIndex } from './item-index'
import { ciphertextOf } from './items'

export function revisionTable(source: OfficialTables): string {
  return source.count('revisions_revisions') > 0 ? 'revisions_revisions' : 'revisions'
}

export async function importRevisions(pass: Pass, index: ItemIndex): Promise<void> {
  const { source, accounts, vaults, report } = pass
  const table = revisionTable(source)
  // In the Rails schema a table of links gives the history, and a duplicate links to its original's revisions too.
  const hasLinks = table === 'revisions' && source.count('item_revisions') > 0
  if (hasLinks) {
    for (const link of source.rows('item_revisions')) {
      index.link(link.text('revision_uuid') ?? '', link.text('item_uuid') ?? '')
    }
  }

  const revisions = new Batch(pass, revisionEntity)
  const bodies = new Batch(pass, revisionBodyEntity)
  report.open('Revisions')
  for (const row of source.rows(table)) {
    pass.progress.advance(1)
    const uuid = row.text('uuid') ?? randomUUID()
    const items = (hasLinks ? index.linkedTo(uuid) : [row.text('item_uuid')]).flatMap(
      (itemUuid) => index.find(itemUuid) ?? [],
    )
    if (items.length === 0) {
      report.skipped('Revisions', 'without an item')
      continue
    }
    await bodies.add({ uuid, key_system_identifier: row.text('key_system_identifier'), ...ciphertextOf(row) })
    const original = items.find((item) => item.uuid === row.text('item_uuid')) ?? items[0]
    for (const item of items) {
      const user_uuid = accounts.find(row.text('user_uuid'))?.uuid ?? item.user_uuid
      await revisions.add({
        uuid: item === original ? uuid : randomUUID(),
        item_uuid: item.uuid,
        scope_uuid: vaults.find(row.text('shared_vault_uuid'))?.uuid ?? user_uuid,
        user_uuid,
        body_uuid: uuid,
        content_type: row.text('content_type') ?? item.content_type,
        created_at: row.times().created_at,
        pinned: 1,
        shared_vault_uuid: row.text('shared_vault_uuid'),
        last_edited_by_uuid: accounts.find(row.text('edited_by'))?.uuid ?? null,
      })
      report.imported('Revisions')
    }
  }
  await bodies.flush()
  await revisions.flush()
}
