import type { Migration } from '@notewarden/platform'

export const createSecondFactorTables: Migration = {
  name: 'SecondFactors1797840006000',
  async up(schema) {
    await schema.createTable({
      table: 'totp_steps',
      primaryKey: ['user_uuid'],
      columns: { user_uuid: 'uuid', last_step: 'integer' },
    })
    await schema.createTable({
      table: 'security_keys',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        user_uuid: 'uuid',
        credential_id: 'text',
        public_key: 'text',
        counter: 'integer',
        transports: 'text',
        created_at: 'integer',
      },
      indexes: { by_user: ['user_uuid'] },
    })
  },
}
