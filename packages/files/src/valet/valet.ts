import { createSecretKey, randomUUID, type KeyObject } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { BadRequest, Unauthorized, refuseReadOnly, type Caller } from '@notewarden/platform'
import { z } from 'zod'
import type { FilesContext } from '../context'
import { checkDisk, checkQuota, quotaRefusal } from '../quota/quota'
import { abandonStalledUploads } from '../removal/removal'
import { findUpload } from '../catalogue/upload-store'
import { checkMembership } from '../access/membership'
import { PROBE_GRANT, isProbeSpace } from '../access/probe'
import type { Grant, Operation, Permit } from '../access/grant'

const AUDIENCE = 'valet'
const PROBE_SECONDS = 600

export const tokenFieldSchema = z.object({ valetToken: z.string().optional() })
type TokenField = z.infer<typeof tokenFieldSchema>

export interface FileRequest {
  headers: IncomingHttpHeaders
  query: TokenField
  body: TokenField | undefined
}

export async function signProbeToken(secret: string, operation: Operation, declaredSize: number): Promise<string> {
  const { sign } = await import('jsonwebtoken')
  const options = { audience: AUDIENCE, jwtid: randomUUID(), expiresIn: PROBE_SECONDS }
  return sign({ ...PROBE_GRANT, operation, declaredSize }, createSecretKey(Buffer.from(secret)), options)
}

/** Issues and checks the tokens that stand in for a session on the file routes. */
export class Valet {
  private readonly key: KeyObject

  constructor(private readonly context: FilesContext) {
    this.key = createSecretKey(Buffer.from(context.secrets.VALET_TOKEN_SECRET))
  }

  async issue(
    { userUuid, sessionUuid, readOnly }: Caller,
    asked: Permit,
    size: number | null | undefined,
  ): Promise<string> {
    const { context } = this
    const permit = { ...asked, remote_identifier: asked.remote_identifier.toLowerCase(), declaredSize: size ?? 0 }
    if (readOnly && permit.operation !== 'read') throw refuseReadOnly()
    await checkMembership(context, context.database, userUuid, permit)
    if (permit.operation === 'write') {
      if (typeof size !== 'number') throw new BadRequest("A write needs the file's size.", 'invalid-parameters')
      // Checked again later, but this is the step whose message the apps show.
      if ((await quotaRefusal(context, context.database, { ...permit, size, chunks: 1 })) !== undefined) {
        await abandonStalledUploads(context, permit.space_uuid)
        await checkQuota(context, context.database, permit, size)
      }
      await checkDisk(context, size)
    }
    const { sign } = await import('jsonwebtoken')
    const options = { audience: AUDIENCE, jwtid: randomUUID(), expiresIn: this.context.settings.VALET_TOKEN_TTL }
    return sign({ ...permit, userUuid, sessionUuid }, this.key, options)
  }

  /** Only a token that we never issued gets a 401, which makes the apps ask for the password. */
  async admit({ headers, query, body }: FileRequest, operation: Operation): Promise<Grant> {
    const { database, accounts } = this.context
    const grant = await this.verify(headers['x-valet-token']?.toString() ?? body?.valetToken ?? query.valetToken ?? '')
    if (grant.operation !== operation) throw new BadRequest(`This valet token is not for the operation "${operation}".`)
    // An upload may take as long as it needs.
    if (grant.exp * 1000 <= Date.now() && (await findUpload(database, grant))?.token_uuid !== grant.jti) {
      throw new BadRequest('The valet token has expired. Try again.')
    }
    if (!isProbeSpace(grant.userUuid) && !(await accounts.isSessionOpen(database, grant.sessionUuid))) {
      throw new BadRequest('The session that asked for this valet token has ended.')
    }
    await checkMembership(this.context, database, grant.userUuid, grant)
    return grant
  }

  private async verify(token: string): Promise<Grant> {
    const { verify } = await import('jsonwebtoken')
    try {
      return verify(token, this.key, { algorithms: ['HS256'], audience: AUDIENCE, ignoreExpiration: true }) as Grant
    } catch {
      throw new Unauthorized('Send a valet token in the x-valet-token header.', 'invalid-auth')
    }
  }
}
