import { BadRequest, route, type Route } from '@notewarden/platform'
import { successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { operationSchema } from '../access/grant'
import type { Valet } from './valet'

const resourceSchema = z.object({ remoteIdentifier: uuidSchema, unencryptedFileSize: z.int().min(0).nullish() })

export function valetRoutes(valet: Valet): Route[] {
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
        const [{ remoteIdentifier, unencryptedFileSize }] = resources
        const permit = { operation, space_uuid: caller.userUuid, remote_identifier: remoteIdentifier }
        return { success: true as const, valetToken: await valet.issue(caller, permit, unencryptedFileSize) }
      },
    }),
  ]
}
