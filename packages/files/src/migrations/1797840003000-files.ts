import type { Migration } from '@notewarden/platform'

export const createFileTables: Migration = {
  name: 'Files1797840003000',
  async up(schema) {
    const common = {
      space_uuid: 'uuid',
      remote_identifier: 'uuid',
      uuid: 'uuid',
      size: 'integer',
      token_uuid: 'uuid',
    } as const
    await schema.createTable({
      table: 'files',
      primaryKey: ['space_uuid', 'remote_identifier'],
      columns: { ...common, created_at: 'integer' },
    })
    await schema.createTable({
      table: 'uploads',
      primaryKey: ['space_uuid', 'remote_identifier'],
      columns: { ...common, chunks: 'integer', updated_at: 'integer' },
      indexes: { by_time: ['updated_at'] },
    })
    await schema.createTable({
      table: 'file_parts',
      primaryKey: ['file_uuid', 'number'],
      columns: { file_uuid: 'uuid', number: 'integer', uuid: 'uuid', size: 'integer' },
    })
    await schema.createTable({ table: 'space_locks', primaryKey: ['space_uuid'], columns: { space_uuid: 'uuid' } })
  },
}
