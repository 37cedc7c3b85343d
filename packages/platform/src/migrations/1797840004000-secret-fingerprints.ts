import type { Migration } from '../database/migration'

export const createFingerprintTable: Migration = {
  name: 'SecretFingerprints1797840004000',
  async up(schema) {
    await schema.createTable({
      table: 'secret_fingerprints',
      primaryKey: ['name'],
      columns: { name: 'name', fingerprint: 'name' },
    })
  },
}
