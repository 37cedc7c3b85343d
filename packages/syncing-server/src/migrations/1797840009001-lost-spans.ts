import type { Migration } from '@notewarden/platform'

export const createLostSpans: Migration = {
  name: 'LostSpans1797840009001',
  up: (schema) =>
    schema.createTable({
      table: 'lost_spans',
      primaryKey: ['user_uuid', 'restored_at'],
      columns: { user_uuid: 'uuid', restored_at: 'integer', kept_until: 'integer' },
    }),
}
