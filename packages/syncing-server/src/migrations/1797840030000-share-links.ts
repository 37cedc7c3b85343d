import type { Migration } from '@notewarden/platform'

export const createShareLinks: Migration = {
  name: 'ShareLinks1797840030000',
  up: (schema) =>
    schema.createTable({
      table: 'share_links',
      primaryKey: ['id'],
      columns: {
        id: 'name',
        user_uuid: 'uuid',
        size: 'integer',
        version: 'integer',
        created_at: 'integer',
        expires_at: 'integer?',
        envelope: 'text',
        content: 'text',
      },
      indexes: { of_user: ['user_uuid', 'expires_at', 'size'], by_expiry: ['expires_at'] },
    }),
}
