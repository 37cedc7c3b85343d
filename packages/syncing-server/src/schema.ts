import type { Schema } from '@notewarden/platform'
import { clockEntity } from './clock/clock'
import { itemEntity } from './items/item-store'
import { createItemTables } from './migrations/1797840002000-items'
import { revisionBodyEntity, revisionEntity } from './revisions/revision-store'
import { memberEntity } from './vaults/member-store'

export const syncingSchema: Schema = {
  entities: [clockEntity, itemEntity, revisionEntity, revisionBodyEntity, memberEntity],
  migrations: [createItemTables],
}
