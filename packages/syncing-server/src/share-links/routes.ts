import { setTimeout as sleep } from 'node:timers/promises'
import { BytesAnswer, NotFound, createWeighedLimit, networkOf, route, type Route } from '@notewarden/platform'
import { SHARE_SIZES, shareLinkIdSchema, shareLinkSchema, storableText } from '@notewarden/protocol'
import { z } from 'zod'
import type { SyncingContext } from '../context'
import { listLinks, toListedLink } from './link-store'
import { createLink, findServed, replaceCopy, revokeLink } from './share-links'

const MAX_BODY_BYTES = 6 * 1024 * 1024
const MAX_ENVELOPE_LENGTH = 4096
/** In bytes, since a decoy costs its caller nothing else. A small answer counts as `MIN_CHARGE`. */
const READING_RATE = { name: 'share-link-bytes', points: 64 * 1024 * 1024, seconds: 600 }
const MIN_CHARGE = 64 * 1024

/** A stored copy and a decoy take different work, so each step lasts this long. That is several times what either needs. */
const LOOKUP_MILLISECONDS = 15
const LOADING_MILLISECONDS_PER_MIB = 60

function isPaddedBase64(text: string): boolean {
  const bytes = Buffer.from(text, 'base64')
  return SHARE_SIZES.some((size) => size === bytes.length) && bytes.toString('base64') === text
}

const copyFields = {
  envelope: storableText(MAX_ENVELOPE_LENGTH),
  content: z.string().refine(isPaddedBase64, `Expected base64 of one of these sizes: ${SHARE_SIZES.join(', ')} bytes`),
}
const params = z.object({ linkId: shareLinkIdSchema })
const answer = z.object({ link: shareLinkSchema })

export function shareLinkRoutes(context: SyncingContext): Route[] {
  const { settings, database } = context
  const limit = createWeighedLimit(context.shortLived, READING_RATE, 'shared pages')

  function checkSwitchedOn(): void {
    if (!settings.SHARE_LINKS) throw new NotFound('Share links are switched off on this server.')
  }

  async function charge(address: string, bytes: number): Promise<void> {
    if (settings.RATE_LIMITS) await limit(networkOf(address), bytes)
  }

  return [
    route({
      method: 'GET',
      path: '/v1/share-links',
      summary: "List the account's share links",
      access: 'read',
      answer: z.object({ enabled: z.boolean(), links: z.array(shareLinkSchema) }),
      handle: async ({ caller }) => ({
        enabled: settings.SHARE_LINKS,
        links: (await listLinks(database, caller.userUuid)).map(toListedLink),
      }),
    }),
    route({
      method: 'POST',
      path: '/v1/share-links',
      summary: 'Publish an encrypted copy under a new id',
      access: 'write',
      maxBodyBytes: MAX_BODY_BYTES,
      body: z.object({ ...copyFields, expires_at: z.iso.datetime({ offset: true }).nullish() }),
      answer,
      async handle({ caller, body: { expires_at, ...copy } }) {
        checkSwitchedOn()
        const expiresAt = expires_at ? Math.min(Date.parse(expires_at) * 1000, Number.MAX_SAFE_INTEGER) : null
        return { link: toListedLink(await createLink(context, caller.userUuid, copy, expiresAt)) }
      },
    }),
    route({
      method: 'PUT',
      path: '/v1/share-links/:linkId',
      summary: "Replace a link's copy, if it is still at this version",
      access: 'write',
      maxBodyBytes: MAX_BODY_BYTES,
      params,
      body: z.object({ ...copyFields, version: z.int() }),
      answer,
      async handle({ caller, params: { linkId }, body: { version, ...copy } }) {
        checkSwitchedOn()
        return { link: toListedLink(await replaceCopy(context, caller.userUuid, { id: linkId, version }, copy)) }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v1/share-links/:linkId',
      summary: 'Revoke a link',
      access: 'write',
      params,
      handle: ({ caller, params: { linkId } }) => revokeLink(context, caller.userUuid, linkId),
    }),
    route({
      method: 'GET',
      path: '/v1/shared/:linkId',
      summary: "Fetch a link's encrypted copy, or a decoy if there is none",
      access: 'public',
      params,
      rawAnswer: { status: 200, type: 'application/octet-stream' },
      async handle({ params: { linkId }, visit, budget }) {
        checkSwitchedOn()
        await charge(visit.address, MIN_CHARGE)
        const [, served] = await Promise.all([sleep(LOOKUP_MILLISECONDS), findServed(context, linkId)])
        if (served.size > MIN_CHARGE) await charge(visit.address, served.size - MIN_CHARGE)
        await budget.claim(served.size)
        const loadingTime = sleep(LOOKUP_MILLISECONDS + (LOADING_MILLISECONDS_PER_MIB * served.size) / 2 ** 20)
        return new BytesAnswer(await served.load(), loadingTime)
      },
    }),
  ]
}
