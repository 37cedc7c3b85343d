import type { Migration } from '@notewarden/platform'

export const addFileChunks: Migration = {
  name: 'FileChunks1798300001000',
  async up(schema) {
    await schema.addColumn('files', 'chunks', 'integer?')
    await schema.addIndex('files', 'usage', ['space_uuid', 'size', 'chunks'])
  },
}
