import type { Migration } from '@notewarden/platform'

export const createMailTables: Migration = {
  name: 'Mail1797840009000',
  async up(schema) {
    await schema.createTable({
      table: 'mail_allowances',
      primaryKey: ['id'],
      columns: { id: 'name', used: 'integer', ends_at: 'integer' },
    })
    await schema.createTable({
      table: 'mail_backups',
      primaryKey: ['user_uuid'],
      columns: { user_uuid: 'uuid', queued_at: 'integer', parts_sent: 'integer', resume_after: 'text?' },
    })
  },
}
