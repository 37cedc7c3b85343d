import { route, type Route } from '@notewarden/platform'
import {
  FIRST_API_WITH_CONFLICTS,
  FIRST_API_WITH_SESSIONS,
  isApiAtLeast,
  syncAnswerSchema,
  syncRequestSchema,
} from '@notewarden/protocol'
import type { SyncingContext } from '../context'
import { integrityHash } from '../items/integrity'
import { toAnswerFor } from './answers'
import { SYNC_SHAPE, maxSyncBytes } from '../limits'
import { SharedCommits } from './shared-commits'
import { sync } from './sync'

/** Vaults came with version 2.200 of the client library. A client that names no version counts as current. */
function knowsVaults(libraryVersion: string | undefined): boolean {
  const [, major, minor] = /^(\d+)\.(\d+)/.exec(libraryVersion ?? '') ?? []
  return major === undefined || Number(major) > 2 || (Number(major) === 2 && Number(minor) >= 200)
}

function syncRoute(context: SyncingContext, sharedCommits: SharedCommits, path: string, offersHash: boolean): Route {
  return route({
    method: 'POST',
    path,
    summary: 'Save items, and get what has changed since a token',
    access: 'read',
    compress: true,
    maxBodyBytes: maxSyncBytes(context.settings),
    maxShape: SYNC_SHAPE,
    body: syncRequestSchema,
    answer: syncAnswerSchema,
    async handle({ caller, body, headers, budget }) {
      const usesOldestApi = !isApiAtLeast(String(body.api), FIRST_API_WITH_CONFLICTS)
      const isOldApp = !isApiAtLeast(String(body.api), FIRST_API_WITH_SESSIONS)
      const client = { usesOldestApi, isOldApp, knowsVaults: knowsVaults(headers['x-snjs-version']?.toString()) }
      const result = await sync({ context, caller, client, budget }, body, sharedCommits)
      const answer = await toAnswerFor(String(body.api), result, caller.userUuid)
      if (offersHash && body.compute_integrity) {
        answer.integrity_hash = await integrityHash(context.database, caller.userUuid)
      }
      return answer
    },
  })
}

export function syncRoutes(context: SyncingContext): Route[] {
  const sharedCommits = new SharedCommits(context)
  return [syncRoute(context, sharedCommits, '/v1/items', false), syncRoute(context, sharedCommits, '/items/sync', true)]
}
