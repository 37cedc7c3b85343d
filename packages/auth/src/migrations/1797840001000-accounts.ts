import type { Migration } from '@notewarden/platform'

export const createAccountTables: Migration = {
  name: 'Accounts1797840001000',
  async up(schema) {
    await schema.createTable({
      table: 'users',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        email: 'name',
        normal_name: 'name',
        password_hash: 'name',
        key_params: 'text',
        upload_limit: 'integer?',
        created_at: 'integer',
        updated_at: 'integer',
      },
      uniqueIndexes: { by_name: ['normal_name'] },
    })
    await schema.createTable({
      table: 'sessions',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        user_uuid: 'uuid',
        kind: 'name',
        access_hash: 'name',
        refresh_hash: 'name',
        access_expires_at: 'integer',
        refresh_expires_at: 'integer',
        ends_at: 'integer',
        replaced_tokens: 'text?',
        read_only: 'integer',
        api_version: 'name',
        user_agent: 'text?',
        created_at: 'integer',
        updated_at: 'integer',
        last_used_at: 'integer',
        revoked_at: 'integer?',
      },
      indexes: { by_user: ['user_uuid'], by_end: ['ends_at'] },
    })
    await schema.createTable({
      table: 'settings',
      primaryKey: ['user_uuid', 'name'],
      columns: {
        user_uuid: 'uuid',
        name: 'name',
        uuid: 'uuid',
        value: 'text?',
        created_at: 'integer',
        updated_at: 'integer',
      },
    })
    await schema.createTable({
      table: 'subscriptions',
      primaryKey: ['user_uuid', 'type'],
      columns: {
        user_uuid: 'uuid',
        type: 'name',
        uuid: 'uuid',
        plan: 'name',
        ends_at: 'integer',
        sponsor_uuid: 'uuid?',
        created_at: 'integer',
        updated_at: 'integer',
      },
      indexes: { by_sponsor: ['sponsor_uuid'] },
    })
  },
}
