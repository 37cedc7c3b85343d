import type { Schema } from '@notewarden/platform'
import { userEntity } from './accounts/user-store'
import { createAccountTables } from './migrations/1797840001000-accounts'
import { subscriptionEntity } from './plans/subscription-store'
import { sessionEntity } from './sessions/session-store'
import { settingEntity } from './settings/setting-store'

export const authSchema: Schema = {
  entities: [userEntity, sessionEntity, settingEntity, subscriptionEntity],
  migrations: [createAccountTables],
}
