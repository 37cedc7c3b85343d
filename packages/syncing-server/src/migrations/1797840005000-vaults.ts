import type { Migration } from '@notewarden/platform'

export const createVaultTables: Migration = {
  name: 'Vaults1797840005000',
  async up(schema) {
    const record = { uuid: 'uuid', created_at: 'integer', updated_at: 'integer' } as const
    await schema.createTable({
      table: 'vaults',
      primaryKey: ['uuid'],
      columns: { ...record, user_uuid: 'uuid' },
      indexes: { by_owner: ['user_uuid'] },
    })
    await schema.createTable({
      table: 'former_members',
      primaryKey: ['user_uuid', 'shared_vault_uuid'],
      columns: { user_uuid: 'uuid', shared_vault_uuid: 'uuid' },
      indexes: { by_vault: ['shared_vault_uuid'] },
    })
    await schema.createTable({
      table: 'vault_invites',
      primaryKey: ['uuid'],
      columns: {
        ...record,
        shared_vault_uuid: 'uuid',
        user_uuid: 'uuid',
        sender_uuid: 'uuid',
        permission: 'name',
        encrypted_message: 'text',
      },
      indexes: { by_recipient: ['user_uuid', 'updated_at'], by_sender: ['sender_uuid'] },
      uniqueIndexes: { by_vault: ['shared_vault_uuid', 'user_uuid'] },
    })
    await schema.createTable({
      table: 'messages',
      primaryKey: ['uuid'],
      columns: {
        ...record,
        recipient_uuid: 'uuid',
        sender_uuid: 'uuid',
        size: 'integer',
        replaceability_identifier: 'text?',
        encrypted_message: 'text',
      },
      indexes: { by_recipient: ['recipient_uuid', 'updated_at'], by_sender: ['sender_uuid', 'recipient_uuid', 'size'] },
    })
    await schema.createTable({
      table: 'notifications',
      primaryKey: ['uuid'],
      columns: { ...record, user_uuid: 'uuid', type: 'name', primary_uuid: 'uuid', secondary_uuid: 'uuid?' },
      indexes: { by_user: ['user_uuid', 'updated_at'], by_subject: ['secondary_uuid'] },
    })
  },
}
