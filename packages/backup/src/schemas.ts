import { authSchema } from '@notewarden/auth'
import { filesSchema } from '@notewarden/files'
import { platformSchema, type Schema } from '@notewarden/platform'
import { syncingSchema } from '@notewarden/syncing-server'

/** Every table and migration of an installation. */
export const SCHEMAS: readonly Schema[] = [platformSchema, authSchema, syncingSchema, filesSchema]
