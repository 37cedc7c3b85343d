import { BadRequest, route, type Route } from '@notewarden/platform'
import { successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { FilesContext } from '../context'
import { operationSchema, type Permit } from '../access/grant'
import { tokenFieldSchema, type Valet } from '../valet/valet'
import { moveFile } from './move'

const tokenRequestSchema = z.object({
  operation: z.enum([...operationSchema.options, 'move']),
  remote_identifier: uuidSchema,
  file_uuid: z.string().max(36).nullish(),
  unencrypted_file_size: z.int().min(0).nullish(),
  move_operation_type: z
    .enum(['user-to-shared-vault', 'shared-vault-to-user', 'shared-vault-to-shared-vault'])
    .nullish(),
  shared_vault_to_shared_vault_move_target_uuid: uuidSchema.nullish(),
})

async function endsOfMove(
  { vaults, database }: FilesContext,
  userUuid: string,
  vaultUuid: string,
  request: z.infer<typeof tokenRequestSchema>,
): Promise<Pick<Permit, 'space_uuid' | 'targetUuid'>> {
  const type = request.move_operation_type
  if (!type) throw new BadRequest('A move needs move_operation_type.')
  if (type === 'user-to-shared-vault') return { space_uuid: userUuid, targetUuid: vaultUuid }
  const targetUuid = type === 'shared-vault-to-user' ? userUuid : request.shared_vault_to_shared_vault_move_target_uuid
  if (!targetUuid) throw new BadRequest('This move needs shared_vault_to_shared_vault_move_target_uuid.')
  // The apps go on to move the bytes even after the move of the item was refused.
  if (!(await vaults.ownsItem(database, userUuid, request.file_uuid ?? ''))) {
    throw new BadRequest('Only whoever added a file to a vault can take it out.')
  }
  return { space_uuid: vaultUuid, targetUuid }
}

export function vaultFileRoutes(context: FilesContext, valet: Valet): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/shared-vaults/:vaultUuid/valet-tokens',
      summary: 'Get a token to upload, download, delete or move one file of a vault',
      access: 'read',
      params: z.object({ vaultUuid: uuidSchema }),
      body: tokenRequestSchema,
      answer: z.object({ valetToken: z.string() }),
      async handle({ caller, params: { vaultUuid }, body }) {
        const { operation, remote_identifier, unencrypted_file_size: size } = body
        const spaces =
          operation === 'move' ? await endsOfMove(context, caller.userUuid, vaultUuid, body) : { space_uuid: vaultUuid }
        return { valetToken: await valet.issue(caller, { ...spaces, operation, remote_identifier }, size) }
      },
    }),
    route({
      method: 'POST',
      path: '/v1/shared-vault/files/move',
      summary: 'Move a file into, out of or between vaults',
      access: 'valet',
      bare: true,
      query: tokenFieldSchema,
      body: tokenFieldSchema,
      answer: successSchema,
      async handle(request) {
        await moveFile(context, await valet.admit(request, 'move'))
        return { success: true as const }
      },
    }),
  ]
}
