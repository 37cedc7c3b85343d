import { ACCOUNT_ROWS } from './account-rows'
import type { AccessTable } from './attempt'
import { BLOG_ROWS } from './blog-rows'
import { EXTENSION_ROWS } from './extension-rows'
import { FILE_ROWS } from './file-rows'
import { ITEM_ROWS } from './item-rows'
import { PLAN_ROWS } from './plan-rows'
import { SECOND_FACTOR_ROWS } from './second-factor-rows'
import { SHARE_LINK_ROWS } from './share-link-rows'
import { VAULT_ROWS } from './vault-rows'

export { defaultParams, perform } from './attempt'
export { buildScene } from './scene'
export { snapshotOf } from './snapshot'

/** Every route but the admin's must have a row. */
export const ACCESS_TABLE: AccessTable = {
  ...ACCOUNT_ROWS,
  ...SECOND_FACTOR_ROWS,
  ...PLAN_ROWS,
  ...ITEM_ROWS,
  ...VAULT_ROWS,
  ...FILE_ROWS,
  ...SHARE_LINK_ROWS,
  ...EXTENSION_ROWS,
  ...BLOG_ROWS,
}
