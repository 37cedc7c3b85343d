import type { Migration } from '@notewarden/platform'

const bytesOf = (...columns: string[]): string =>
  columns.map((name) => `COALESCE(OCTET_LENGTH(${name}), 0)`).join(' + ')

export const createNoteUsage: Migration = {
  name: 'NoteUsage1798300000000',
  async up(schema) {
    const body = bytesOf('content', 'enc_item_key', 'items_key_id', 'auth_hash', 'key_system_identifier')
    await schema.addColumn('revisions', 'size', 'integer?')
    await schema.run(
      `UPDATE revisions SET size = 500 + COALESCE((SELECT ${body} FROM revision_bodies b WHERE b.uuid = revisions.body_uuid), 0)
       WHERE size IS NULL`,
    )
    await schema.addIndex('revisions', 'by_age', ['scope_uuid', 'created_at', 'uuid'])
    await schema.dropIndex('revisions', 'by_scope')

    await schema.createTable({
      table: 'note_usage',
      primaryKey: ['scope_uuid'],
      columns: {
        scope_uuid: 'uuid',
        items: 'integer',
        item_bytes: 'integer',
        item_cost: 'integer',
        revision_cost: 'integer',
        brought: 'integer',
        inherited: 'integer',
      },
    })
    await schema.run('DELETE FROM note_usage WHERE scope_uuid IS NOT NULL')
    await schema.run(
      `INSERT INTO note_usage (scope_uuid, items, item_bytes, item_cost, revision_cost, brought, inherited)
       SELECT scope_uuid, SUM(live), SUM(bytes), SUM(of_items), SUM(of_revisions), SUM(of_items + of_revisions), 0 FROM (
         SELECT scope_uuid, SUM(1 - deleted) AS live, SUM(size) AS bytes, 0 AS of_revisions,
           SUM(size + 500 * deleted + ${bytesOf('key_system_identifier')}) AS of_items FROM items GROUP BY scope_uuid
         UNION ALL SELECT scope_uuid, 0, 0, SUM(size), 0 FROM revisions GROUP BY scope_uuid
       ) measured GROUP BY scope_uuid`,
    )

    await schema.addColumn('vault_invites', 'size', 'integer?')
    await schema.run(`UPDATE vault_invites SET size = ${bytesOf('encrypted_message')} WHERE size IS NULL`)
    await schema.addIndex('vault_invites', 'sent_bytes', ['sender_uuid', 'user_uuid', 'size'])
    await schema.addIndex('vault_invites', 'inbox_bytes', ['user_uuid', 'sender_uuid', 'size'])
    await schema.dropIndex('vault_invites', 'by_sender')
    await schema.addIndex('messages', 'inbox_bytes', ['recipient_uuid', 'sender_uuid', 'size'])
    await schema.addIndex('notifications', 'by_type', ['user_uuid', 'type', 'updated_at'])
  },
}
