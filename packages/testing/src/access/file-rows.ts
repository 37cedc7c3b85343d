import { FileTicket } from '../files'
import type { AccessTable, Attempt, Request } from './attempt'
import type { Actor, Scene } from './scene'

const BYTES = Buffer.from('other bytes')

interface Space {
  base: string
  /** An account's token names no owner, so others get one too: for a file of their own with the same id. */
  open?: true
  tokenPath(scene: Scene): string
  tokenRequest(scene: Scene, operation: string): object
}

const ACCOUNT: Space = {
  base: '/v1/files',
  open: true,
  tokenPath: () => '/v1/files/valet-tokens',
  tokenRequest: ({ fileId }, operation) => ({
    operation,
    resources: [{ remoteIdentifier: fileId, unencryptedFileSize: BYTES.length }],
  }),
}

const VAULT: Space = {
  base: '/v1/shared-vault/files',
  tokenPath: ({ vault }) => `${vault.path}/valet-tokens`,
  tokenRequest: ({ fileId }, operation) => ({
    operation,
    remote_identifier: fileId,
    unencrypted_file_size: BYTES.length,
    move_operation_type: 'user-to-shared-vault',
  }),
}

/** The best token that the actor can come by. */
async function ticketFor(space: Space, scene: Scene, actor: Actor, operation: string): Promise<FileTicket> {
  const options = { token: actor.token, body: space.tokenRequest(scene, operation) }
  const { data } = await scene.server.request<{ valetToken?: string }>('POST', space.tokenPath(scene), options)
  return new FileTicket(scene.server.url, data.valetToken ?? actor.keptValetTokens?.[operation] ?? 'none', space.base)
}

function using(
  space: Space,
  operation: string,
  request: Request = {},
  prepare?: (ticket: FileTicket) => Promise<unknown>,
): Attempt {
  return {
    open: space.open,
    async request(scene, actor) {
      const ticket = await ticketFor(space, scene, actor, operation)
      await prepare?.(ticket)
      return { ...request, headers: { ...request.headers, 'x-valet-token': ticket.token } }
    },
  }
}

function rowsOf(space: Space, tokenRoute: string): AccessTable {
  const { base, open } = space
  const chunk = { rawBody: BYTES, headers: { 'x-chunk-id': '1', 'Content-Type': 'application/octet-stream' } }
  return {
    [tokenRoute]: ['read', 'write', 'delete'].map((operation) => ({
      open,
      request: (scene) => ({ body: space.tokenRequest(scene, operation) }),
    })),
    [`GET ${base}`]: using(space, 'read', { headers: { Range: 'bytes=0-' } }),
    [`DELETE ${base}`]: using(space, 'delete'),
    [`POST ${base}/upload/create-session`]: using(space, 'write'),
    [`POST ${base}/upload/chunk`]: using(space, 'write', chunk, (ticket) => ticket.open()),
    [`POST ${base}/upload/close-session`]: using(space, 'write', {}, (ticket) =>
      ticket.open().then(() => ticket.chunk(1, BYTES)),
    ),
  }
}

export const FILE_ROWS: AccessTable = {
  ...rowsOf(ACCOUNT, 'POST /v1/files/valet-tokens'),
  ...rowsOf(VAULT, 'POST /v1/shared-vaults/{vaultUuid}/valet-tokens'),
  'POST /v1/shared-vault/files/move': using(VAULT, 'move'),
}
