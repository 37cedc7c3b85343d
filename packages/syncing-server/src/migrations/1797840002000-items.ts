import type { Migration } from '@notewarden/platform'

export const createItemTables: Migration = {
  name: 'Items1797840002000',
  async up(schema) {
    await schema.createTable({
      table: 'clocks',
      primaryKey: ['user_uuid'],
      columns: { user_uuid: 'uuid', issued: 'integer' },
    })
    await schema.createTable({
      table: 'items',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        scope_uuid: 'uuid',
        user_uuid: 'uuid',
        content_type: 'name',
        deleted: 'integer',
        size: 'integer',
        created_at: 'integer',
        updated_at: 'integer',
        last_revision_at: 'integer?',
        shared_vault_uuid: 'uuid?',
        last_edited_by_uuid: 'uuid?',
        updated_with_session: 'uuid?',
        duplicate_of: 'uuid?',
        key_system_identifier: 'text?',
        items_key_id: 'text?',
        auth_hash: 'text?',
        enc_item_key: 'text?',
        content: 'text?',
      },
      // Holds all that choosing a page and checking integrity need, so neither reads any ciphertext.
      indexes: { by_time: ['scope_uuid', 'updated_at', 'uuid', 'deleted', 'size', 'content_type'] },
    })
    await schema.createTable({
      table: 'revisions',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        item_uuid: 'uuid',
        scope_uuid: 'uuid',
        user_uuid: 'uuid',
        body_uuid: 'uuid',
        content_type: 'name',
        created_at: 'integer',
        pinned: 'integer',
        shared_vault_uuid: 'uuid?',
        last_edited_by_uuid: 'uuid?',
      },
      indexes: { by_item: ['item_uuid', 'created_at'], by_scope: ['scope_uuid'], by_body: ['body_uuid'] },
    })
    await schema.createTable({
      table: 'revision_bodies',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        key_system_identifier: 'text?',
        items_key_id: 'text?',
        auth_hash: 'text?',
        enc_item_key: 'text?',
        content: 'text?',
      },
    })
    await schema.createTable({
      table: 'vault_members',
      primaryKey: ['shared_vault_uuid', 'user_uuid'],
      columns: {
        shared_vault_uuid: 'uuid',
        user_uuid: 'uuid',
        uuid: 'uuid',
        permission: 'name',
        is_designated_survivor: 'integer',
        created_at: 'integer',
        updated_at: 'integer',
      },
      indexes: { by_user: ['user_uuid'] },
    })
  },
}
