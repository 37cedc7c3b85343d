import type { Migration } from '@notewarden/platform'

export const createSpentJwts: Migration = {
  name: 'SpentJwts1797840020000',
  async up(schema) {
    await schema.createTable({
      table: 'spent_jwts',
      primaryKey: ['user_uuid', 'session_uuid'],
      columns: { user_uuid: 'uuid', session_uuid: 'uuid' },
    })
  },
}
