import type { Migration } from '@notewarden/platform'

export const createBlogTables: Migration = {
  name: 'Blogs1798500001000',
  async up(schema) {
    await schema.createTable({
      table: 'blogs',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        user_uuid: 'uuid',
        handle: 'name',
        name: 'name',
        language: 'name',
        about: 'text',
        created_at: 'integer',
        updated_at: 'integer',
      },
      indexes: { of_user: ['user_uuid', 'created_at'] },
      uniqueIndexes: { by_handle: ['handle'] },
    })
    await schema.createTable({
      table: 'posts',
      primaryKey: ['blog_uuid', 'item_uuid'],
      columns: {
        blog_uuid: 'uuid',
        item_uuid: 'uuid',
        uuid: 'uuid',
        user_uuid: 'uuid',
        address: 'name',
        is_public: 'integer',
        size: 'integer',
        published_at: 'integer',
        updated_at: 'integer',
        title: 'name',
        summary: 'text',
        html: 'text',
        markdown: 'text',
      },
      indexes: { in_order: ['blog_uuid', 'published_at', 'address', 'is_public'], of_user: ['user_uuid', 'size'] },
      uniqueIndexes: { by_address: ['address'] },
    })
  },
}
