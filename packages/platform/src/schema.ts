import type { Schema } from './database/migration'
import { outboxEntity } from './events/outbox'
import { createOutboxTable } from './migrations/1797840000000-outbox'
import { createFingerprintTable } from './migrations/1797840004000-secret-fingerprints'
import { fingerprintEntity } from './secret-fingerprints'

export const platformSchema: Schema = {
  entities: [outboxEntity, fingerprintEntity],
  migrations: [createOutboxTable, createFingerprintTable],
}
