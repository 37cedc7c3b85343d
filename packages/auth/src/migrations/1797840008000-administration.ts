import type { Migration } from '@notewarden/platform'

export const createAdministrationTables: Migration = {
  name: 'Administration1797840008000',
  async up(schema) {
    await schema.addColumn('users', 'disabled_at', 'integer?')
    await schema.createTable({
      table: 'sign_up_invitations',
      primaryKey: ['normal_name'],
      columns: { normal_name: 'name', created_at: 'integer', expires_at: 'integer' },
    })
    await schema.createTable({
      table: 'daily_statistics',
      primaryKey: ['day'],
      columns: {
        day: 'name',
        accounts: 'integer',
        active_accounts: 'integer',
        items: 'integer',
        item_bytes: 'integer',
        file_bytes: 'integer',
      },
    })
  },
}
