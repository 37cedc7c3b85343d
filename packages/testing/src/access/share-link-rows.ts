import { randomBytes } from 'node:crypto'
import { aSharedCopy, shareLink } from '../share-links'
import type { AccessTable } from './attempt'
import type { Scene } from './scene'

async function arrange({ victim, params, secrets }: Scene): Promise<void> {
  const envelope = randomBytes(16).toString('hex')
  params.linkId = await shareLink(victim, { envelope })
  secrets.push(params.linkId, envelope)
}

export const SHARE_LINK_ROWS: AccessTable = {
  'GET /v1/share-links': { arrange, open: true },
  'POST /v1/share-links': { open: true, request: () => ({ body: aSharedCopy() }) },
  'PUT /v1/share-links/{linkId}': { arrange, request: () => ({ body: { ...aSharedCopy(), version: 1 } }) },
  'DELETE /v1/share-links/{linkId}': { arrange },
  'GET /v1/shared/{linkId}': { arrange, open: true },
}
