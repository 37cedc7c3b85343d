import { BadRequest, HttpError, route, type Route } from '@notewarden/platform'
import {
  listedRevisionSchema,
  messageSchema,
  revisionSchema,
  uuidSchema,
  type ListedRevision,
} from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { readableScopes } from '../members/member-store'
import { pageFields, pageQuerySchema, toCursorText } from '../paging/cursor'
import { among, deleteRevisions, historyOf, type RevisionBodyRow, type RevisionRow } from './revision-store'
import { toListedRevision, toRevision } from './wire'

const MAX_LISTED = 10_000
const LISTED_BYTES = 300

const revisionParams = z.object({ revisionUuid: uuidSchema })

function retired(method: 'GET' | 'DELETE', path: string): Route {
  return route({
    method,
    path,
    summary: 'Retired; always 410',
    access: 'read',
    bare: true,
    rawAnswer: { status: 410, type: 'application/json' },
    handle: () => Promise.reject(new HttpError(410, 'This route is retired. Update the app, or use /v2/items.')),
  })
}

export function revisionRoutes({ database }: SyncingContext): Route[] {
  async function findReadable(userUuid: string, uuid: string): Promise<RevisionRow | undefined> {
    const row = await database.get<RevisionRow>('SELECT * FROM revisions WHERE uuid = ?', [uuid])
    return row && (await readableScopes(database, userUuid)).includes(row.scope_uuid) ? row : undefined
  }

  return [
    route({
      method: 'GET',
      path: '/v2/items/:itemUuid/revisions',
      summary: "List an item's revisions, newest first",
      access: 'read',
      params: z.object({ itemUuid: uuidSchema }),
      query: pageQuerySchema,
      answer: z.object({ revisions: z.array(listedRevisionSchema), ...pageFields }),
      async handle({ caller, params, query, budget }) {
        const scopes = new Set(await readableScopes(database, caller.userUuid))
        const revisions: ListedRevision[] = []
        for await (const step of historyOf(database, params.itemUuid, query.cursor)) {
          const readable = step.filter((row) => scopes.has(row.scope_uuid))
          await budget.claim(readable.length * LISTED_BYTES)
          revisions.push(...readable.map(toListedRevision))
          const last = readable.at(-1)
          if (last !== undefined && revisions.length >= MAX_LISTED) {
            return { revisions, cursor: toCursorText({ time: last.created_at, uuid: last.uuid }) }
          }
        }
        return { revisions }
      },
    }),
    route({
      method: 'GET',
      path: '/v2/items/:itemUuid/revisions/:revisionUuid',
      summary: 'Get one revision',
      access: 'read',
      params: revisionParams,
      answer: z.object({ revision: revisionSchema }),
      async handle({ caller, params, budget }) {
        const row = await findReadable(caller.userUuid, params.revisionUuid)
        if (row !== undefined) await budget.claim(row.size ?? 0)
        // A body never changes, so a replica that has it has it right.
        const statement = 'SELECT * FROM revision_bodies WHERE uuid = ?'
        const body = row && (await database.replica.get<RevisionBodyRow>(statement, [row.body_uuid]))
        if (row === undefined || body === undefined) throw new BadRequest('There is no such revision.')
        return { revision: toRevision(row, body) }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v2/items/:itemUuid/revisions/:revisionUuid',
      summary: "Delete one revision of one's own item",
      access: 'write',
      params: revisionParams,
      answer: messageSchema,
      async handle({ caller, params }) {
        const row = await findReadable(caller.userUuid, params.revisionUuid)
        if (row?.user_uuid === caller.userUuid) await deleteRevisions(database, among([row]))
        return { message: 'Revision removed' }
      },
    }),
    retired('GET', '/v1/items/:itemUuid/revisions'),
    retired('GET', '/v1/items/:itemUuid/revisions/:revisionUuid'),
    retired('DELETE', '/v1/items/:itemUuid/revisions/:revisionUuid'),
  ]
}
