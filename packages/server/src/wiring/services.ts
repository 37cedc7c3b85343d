import type { ServiceName } from '@notewarden/domain-events'
import type { Context, Reader, Service } from '@notewarden/platform'
import { createAuth, createAuthReader, type Auth } from '@notewarden/auth'
import { createFiles, createFilesReader } from '@notewarden/files'
import { createSyncingReader, createSyncingServer } from '@notewarden/syncing-server'
import { snapshotJob } from '../snapshots/job'

/** An account pays for its own files and for those of the vaults that it owns. */
async function bytesPaidBy(reader: Reader, userUuids: readonly string[]): Promise<number> {
  const vaults = await createSyncingReader().ownedVaults(reader, userUuids)
  return createFilesReader().bytesIn(reader, [...userUuids, ...vaults])
}

/** Services never import each other. Here each one is handed the others' readers of the shared database. */
export const SERVICES = {
  auth: async (context): Promise<Auth> => createAuth(context, { items: createSyncingReader(), usage: { bytesIn: bytesPaidBy } }),
  'syncing-server': async (context) =>
    createSyncingServer(context, { accounts: createAuthReader(context.settings), usage: createFilesReader() }),
  async files(context) {
    const files = await createFiles(context, {
      accounts: createAuthReader(context.settings),
      vaults: createSyncingReader(),
    })
    // This worker is the one that can reach both the database and the file store.
    return { ...files, jobs: [...files.jobs, snapshotJob(context)] }
  },
} satisfies Record<ServiceName, (context: Context) => Promise<Service>>
