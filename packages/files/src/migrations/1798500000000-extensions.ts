import type { Migration } from '@notewarden/platform'

export const createExtensionTables: Migration = {
  name: 'Extensions1798500000000',
  async up(schema) {
    await schema.createTable({
      table: 'extensions',
      primaryKey: ['folded_identifier'],
      columns: {
        folded_identifier: 'name',
        package_uuid: 'uuid',
        files: 'integer',
        bytes: 'integer',
        added_at: 'integer',
        facts: 'text',
        allowed_hosts: 'text',
        earlier_entries: 'text',
      },
    })
    await schema.createTable({
      table: 'extension_pieces',
      primaryKey: ['package_uuid', 'path', 'number'],
      columns: { package_uuid: 'uuid', path: 'name', number: 'integer', is_last: 'integer', content: 'text' },
    })
    await schema.createTable({
      table: 'unused_packages',
      primaryKey: ['uuid'],
      columns: { uuid: 'uuid', since: 'integer' },
    })
  },
}
