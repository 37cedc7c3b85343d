import type { Schema } from './database/migration'
import { outboxEntity } from './events/outbox'
import { createOutboxTable } from './migrations/1797840000000-outbox'

export const platformSchema: Schema = { entities: [outboxEntity], migrations: [createOutboxTable] }
