import { BadRequest } from '@notewarden/platform'
import { fileEntity, findFile } from '../catalogue/file-store'
import { lockSpaces } from '../catalogue/space-locks'
import { findUpload } from '../catalogue/upload-store'
import type { FilesContext } from '../context'
import { checkQuota, lockQuota, payerOf } from '../quota/quota'
import { deleteRow, discard } from '../removal/removal'
import type { Grant } from '../access/grant'
import { announceChange, checkMembership } from '../access/membership'

export function moveFile(context: FilesContext, grant: Grant): Promise<void> {
  const { userUuid, space_uuid: source, targetUuid: target = source } = grant
  const destination = { space_uuid: target, remote_identifier: grant.remote_identifier }
  return context.database.transaction(async (transaction) => {
    // The item has moved already. Where nobody pays more for it, no quota may strand its bytes.
    const changesPayer = (await payerOf(context, transaction, source)) !== (await payerOf(context, transaction, target))
    if (changesPayer) await lockQuota(context, transaction, target, [source])
    else await lockSpaces(transaction, [source, target])
    await checkMembership(context, transaction, userUuid, grant)
    // Under the lock, so that no file moves into the space of an account that has just been deleted.
    if (!(await context.accounts.isSessionOpen(transaction, grant.sessionUuid))) {
      throw new BadRequest('The session has ended.')
    }

    const file = await findFile(transaction, grant)
    const replaced = await findFile(transaction, destination)
    if (replaced !== undefined && (file === undefined || source === target)) return
    if (file === undefined) throw new BadRequest('There is no such file.')
    // Its bytes would be left out of the count below.
    if (changesPayer) await discard(context, transaction, 'uploads', await findUpload(transaction, destination))
    if (changesPayer) await checkQuota(context, transaction, destination, file.size, file.chunks ?? 1)

    await discard(context, transaction, 'files', replaced)
    await deleteRow(transaction, 'files', file)
    await transaction.insert(fileEntity, [{ ...file, ...destination }])
    await announceChange(context, transaction, userUuid, source, 'removed')
    await announceChange(context, transaction, userUuid, target, 'uploaded')
  })
}
