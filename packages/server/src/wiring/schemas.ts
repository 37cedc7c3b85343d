import { authSchema } from '@notewarden/auth'
import { filesSchema } from '@notewarden/files'
import { platformSchema, type Schema } from '@notewarden/platform'
import { syncingSchema } from '@notewarden/syncing-server'

export const SCHEMAS: readonly Schema[] = [platformSchema, authSchema, syncingSchema, filesSchema]
