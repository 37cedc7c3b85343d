import { randomUUID } from 'node:crypto'
import { costOf, liveItemSize, revisionBodyEntity, revisionEntity } from '@notewarden/syncing-server/records'
import type { OfficialTables, SourceRow } from '../official/rows'
import { Batch, type Pass } from '../pass/pass'
import { MORE_REVISIONS } from '../sources/official-tables'
import type { ItemIndex } from './item-index'
import { ciphertextOf } from './items'

function revisionTable(source: OfficialTables): string {
  return source.count('revisions_revisions') > 0 ? 'revisions_revisions' : 'revisions'
}

export function countRevisions(source: OfficialTables): number {
  return source.count(revisionTable(source)) + source.count(MORE_REVISIONS)
}

function* everyRevision(source: OfficialTables): Generator<[table: string, row: SourceRow]> {
  for (const table of [MORE_REVISIONS, revisionTable(source)]) for (const row of source.rows(table)) yield [table, row]
}

export async function importRevisions(pass: Pass, index: ItemIndex): Promise<void> {
  const { source, accounts, vaults, report } = pass
  // In the Rails schema a table of links gives the history, and a duplicate links to its original's revisions too.
  const hasLinks = revisionTable(source) === 'revisions' && source.count('item_revisions') > 0
  if (hasLinks) {
    for (const link of source.rows('item_revisions')) {
      index.link(link.text('revision_uuid') ?? '', link.text('item_uuid') ?? '')
    }
  }

  const revisions = new Batch(pass, revisionEntity)
  const bodies = new Batch(pass, revisionBodyEntity)
  report.open('Revisions')
  for (const [table, row] of everyRevision(source)) {
    pass.progress.advance(1)
    const uuid = row.text('uuid') ?? randomUUID()
    // A revisions database began as a copy of the first one's table.
    if (!index.addRevision(uuid)) {
      report.skipped('Revisions', 'listed twice')
      continue
    }
    const items = (hasLinks && table !== MORE_REVISIONS ? index.linkedTo(uuid) : [row.text('item_uuid')]).flatMap(
      (itemUuid) => index.find(itemUuid) ?? [],
    )
    if (items.length === 0) {
      report.skipped('Revisions', 'without an item')
      continue
    }
    const body = { uuid, key_system_identifier: row.text('key_system_identifier'), ...ciphertextOf(row) }
    const size = costOf({ ...body, deleted: 0, size: liveItemSize(body) })
    await bodies.add(body)
    const original = items.find((item) => item.uuid === row.text('item_uuid')) ?? items[0]
    for (const item of items) {
      const user_uuid = accounts.find(row.text('user_uuid'))?.uuid ?? item.user_uuid
      const scope_uuid = vaults.find(row.text('shared_vault_uuid'))?.uuid ?? user_uuid
      pass.usage.countRevision({ scope_uuid, size }, 1)
      await revisions.add({
        uuid: item === original ? uuid : randomUUID(),
        item_uuid: item.uuid,
        scope_uuid,
        size,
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
