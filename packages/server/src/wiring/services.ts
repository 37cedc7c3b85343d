import type { ServiceName } from '@notewarden/domain-events'
import type { Context, Job, Reader, Route, Service } from '@notewarden/platform'
import { DailyStatistics, createAuth, createAuthReader, type Auth } from '@notewarden/auth'
import { createFiles, createFilesReader } from '@notewarden/files'
import { createSyncingReader, createSyncingServer } from '@notewarden/syncing-server'
import { backupRoutes, readOffsiteStatus, snapshotJob, verificationJob } from '@notewarden/backup/background'
import { createHoldingsReader } from '../admin/holdings'
import { statisticsRoute } from '../admin/statistics-route'
import { heartbeatJob, workerRoutes } from '../admin/worker-routes'

/** An account pays for its own files, those of the vaults that it owns, its share links and its posts. */
async function bytesPaidBy(reader: Reader, userUuids: readonly string[]): Promise<number> {
  const syncing = createSyncingReader()
  const vaults = await syncing.ownedVaults(reader, userUuids)
  const files = await createFilesReader().bytesIn(reader, [...userUuids, ...vaults])
  return files + (await syncing.shareLinkBytes(reader, userUuids)) + (await syncing.postBytes(reader, userUuids))
}

/** Adds to a service what only this package can put together. */
function extend<Own extends Service>(service: Own, routes: Route[] = [], jobs: Job[] = []): Own {
  return {
    ...service,
    routes: [...service.routes, ...routes],
    jobs: [...service.jobs, ...jobs, heartbeatJob(service.name)],
  }
}

/** Services never import each other. Here each one is handed the others' readers of the shared database. */
export const SERVICES = {
  async auth(context): Promise<Auth> {
    const holdings = createHoldingsReader()
    const statistics = new DailyStatistics(context, holdings)
    const syncing = createSyncingReader()
    const auth = createAuth(context, { holdings, items: syncing, blogs: syncing, usage: { bytesIn: bytesPaidBy } })
    return extend(auth, [statisticsRoute(context, statistics), ...workerRoutes(context)], [statistics.recordingJob()])
  },
  'syncing-server': async (context) =>
    extend(createSyncingServer(context, { accounts: createAuthReader(context.settings), usage: createFilesReader() })),
  async files(context) {
    const files = await createFiles(context, {
      accounts: createAuthReader(context.settings),
      vaults: createSyncingReader(),
      links: createSyncingReader(),
      posts: createSyncingReader(),
    })
    // This worker is the one that can reach both the database and the file store.
    return extend(
      files,
      backupRoutes(context, () => readOffsiteStatus(context.settings)),
      [snapshotJob(context), verificationJob(context)],
    )
  },
} satisfies Record<ServiceName, (context: Context) => Promise<Service>>
