import { randomUUID } from 'node:crypto'
import { BadRequest, NoSpace, nowMicros, type Transaction } from '@notewarden/platform'
import { fileEntity, findFile, type FileName } from '../catalogue/file-store'
import type { FilesContext } from '../context'
import { checkDisk, checkQuota, lockQuota } from '../quota/quota'
import { abandonUpload, deleteRow, discard } from '../removal/removal'
import type { Grant } from '../access/grant'
import { announceChange } from '../access/membership'
import { findUpload, uploadEntity, type UploadRow } from '../catalogue/upload-store'

const MAX_OPEN_UPLOADS = 1000

export function noUpload(): BadRequest {
  return new BadRequest('No upload of this file is open. Start it again.')
}

/** The apps never resume an upload, so one that has no room gives its bytes back at once. */
export async function abandonWithoutRoom<Result>(
  context: FilesContext,
  name: FileName,
  step: Promise<Result>,
): Promise<Result> {
  try {
    return await step
  } catch (error) {
    if (error instanceof NoSpace) await abandonUpload(context, name)
    throw error
  }
}

/** Starts empty, whatever was sent before. Resolves to the upload's id. */
export async function openUpload(context: FilesContext, grant: Grant): Promise<string> {
  const { space_uuid, remote_identifier, declaredSize, jti } = grant
  await checkDisk(context, declaredSize)
  return context.database.transaction(async (transaction) => {
    await lockQuota(context, transaction, space_uuid)
    await checkQuota(context, transaction, grant, declaredSize)
    if ((await findFile(transaction, grant))?.token_uuid === jti) throw new BadRequest('This valet token is spent.')
    await discard(context, transaction, 'uploads', await findUpload(transaction, grant))
    const surplus = await transaction.get('SELECT uuid FROM uploads WHERE space_uuid = ? LIMIT 1 OFFSET ?', [
      space_uuid,
      MAX_OPEN_UPLOADS - 1,
    ])
    if (surplus !== undefined) throw new BadRequest(`${MAX_OPEN_UPLOADS} uploads are open already. Try again later.`)

    const upload = {
      space_uuid,
      remote_identifier,
      uuid: randomUUID(),
      size: 0,
      token_uuid: jti,
      chunks: 0,
      updated_at: nowMicros(),
    }
    await transaction.insert(uploadEntity, [upload])
    return upload.uuid
  })
}

async function refuseGaps(transaction: Transaction, { uuid, chunks }: UploadRow): Promise<void> {
  if (chunks === 0) throw new BadRequest('No chunk has been uploaded.')
  if (
    await transaction.get('SELECT number FROM file_parts WHERE file_uuid = ? AND number > ? LIMIT 1', [uuid, chunks])
  ) {
    throw new BadRequest('A chunk is missing: the ids must run from 1 without a gap.')
  }
}

export function closeUpload(context: FilesContext, grant: Grant): Promise<void> {
  const closing = context.database.transaction(async (transaction) => {
    await lockQuota(context, transaction, grant.space_uuid)
    const upload = await findUpload(transaction, grant)
    const replaced = await findFile(transaction, grant)
    // The answer to an earlier close was lost.
    if (replaced?.token_uuid === grant.jti) return
    if (upload === undefined) throw noUpload()
    await refuseGaps(transaction, upload)
    await checkQuota(context, transaction, grant, upload.size, upload.chunks)

    await discard(context, transaction, 'files', replaced)
    await deleteRow(transaction, 'uploads', upload)
    await transaction.insert(fileEntity, [{ ...upload, token_uuid: grant.jti, created_at: nowMicros() }])
    await announceChange(context, transaction, grant.userUuid, grant.space_uuid, 'uploaded')
  })
  return abandonWithoutRoom(context, grant, closing)
}
