import type { Migration } from '../database/migration'

export const createOutboxTable: Migration = {
  name: 'Outbox1797840000000',
  async up(schema) {
    await schema.createTable({
      table: 'outbox',
      primaryKey: ['id'],
      columns: {
        id: 'name',
        service: 'name',
        name: 'name',
        payload: 'text?',
        created_at: 'integer',
        due_at: 'integer',
        claimed_by: 'uuid?',
        failures: 'integer',
        last_error: 'text?',
      },
      indexes: { by_due_time: ['service', 'due_at'] },
    })
  },
}
