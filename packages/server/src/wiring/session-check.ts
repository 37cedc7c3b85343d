import { createIdentify, type Identify } from '@notewarden/auth/reader'
import type { Context } from '@notewarden/platform'
import { createSyncingReader } from '@notewarden/syncing-server/reader'

/** It brings the sync clock along, so that an idle poll is one round trip to the database. */
export function createSessionCheck(context: Context): Identify {
  return createIdentify(context, createSyncingReader().clockOf)
}
