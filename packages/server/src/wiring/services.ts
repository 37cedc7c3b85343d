import type { ServiceName } from '@notewarden/domain-events'
import type { Context, Service } from '@notewarden/platform'
import { createAuth, createAuthReader, type Auth } from '@notewarden/auth'
import { createFiles, createFilesReader } from '@notewarden/files'
import { createSyncingServer } from '@notewarden/syncing-server'

/** Services never import each other. Here each one is handed the others' readers of the shared database. */
export const SERVICES = {
  auth: async (context): Promise<Auth> => createAuth(context, { usage: createFilesReader() }),
  'syncing-server': async (context) => createSyncingServer(context, { accounts: createAuthReader(context.settings) }),
  files: (context) => createFiles(context, { accounts: createAuthReader(context.settings) }),
} satisfies Record<ServiceName, (context: Context) => Promise<Service>>
