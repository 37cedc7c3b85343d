import { BadRequest, refuseReadOnly, route, type Route } from '@notewarden/platform'
import { successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { FilesContext } from '../context'
import { checkDisk, checkQuota } from '../quota/quota'
import { operationSchema, type Valet } from './valet'

const resourceSchema = z.object({ remoteIdentifier: uuidSchema, unencryptedFileSize: z.int().min(0).nullish() })

export function valetRoutes(context: FilesContext, valet: Valet): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/files/valet-tokens',
      summary: 'Get a token to upload, download or delete one file',
      access: 'read',
      body: z.object({ operation: operationSchema, resources: z.tuple([resourceSchema], resourceSchema) }),
      refuseInput: (message) => new BadRequest(message, 'invalid-parameters'),
      answer: successSchema.extend({ valetToken: z.string() }),
      async handle({ caller, body: { operation, resources } }) {
        if (caller.readOnly && operation !== 'read') throw refuseReadOnly()
        const [{ remoteIdentifier, unencryptedFileSize: size }] = resources
        const name = { space_uuid: caller.userUuid, remote_identifier: remoteIdentifier.toLowerCase() }
        if (operation === 'write') {
          if (typeof size !== 'number') throw new BadRequest('A write needs unencryptedFileSize.', 'invalid-parameters')
          // Checked again later, but this is the step whose message the apps show.
          await checkQuota(context, context.database, name, size)
          await checkDisk(context, size)
        }
        return {
          success: true as const,
          valetToken: await valet.issue(caller, { ...name, operation, declaredSize: size ?? 0 }),
        }
      },
    }),
  ]
}
