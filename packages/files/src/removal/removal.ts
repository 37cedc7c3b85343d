import { HOUR, MINUTE, firstSliceOf, nowMicros, type Transaction } from '@notewarden/platform'
import { findFile, type FileName } from '../catalogue/file-store'
import { lockSpaces } from '../catalogue/space-locks'
import type { FilesContext } from '../context'
import { findUpload, type UploadRow } from '../catalogue/upload-store'
import { announceChange } from '../access/membership'

const ABANDONED_AFTER = 2 * HOUR
const GIVES_WAY_AFTER = 10 * MINUTE
const ROWS_PER_STEP = 100
const PARTS_PER_STEP = 5000

type Table = 'files' | 'uploads'
type Stored = FileName & { uuid: string; chunks?: number | null }

export async function deleteRow(transaction: Transaction, table: Table, name: FileName): Promise<void> {
  await transaction.run(`DELETE FROM ${table} WHERE space_uuid = ? AND remote_identifier = ?`, [
    name.space_uuid,
    name.remote_identifier,
  ])
}

/** The rows go now. The worker removes the bytes, and keeps trying until they are gone. */
export async function discard(
  { events }: FilesContext,
  transaction: Transaction,
  table: Table,
  stored: Stored | undefined,
): Promise<void> {
  if (stored === undefined) return
  await deleteRow(transaction, table, stored)
  await transaction.run('DELETE FROM file_parts WHERE file_uuid = ?', [stored.uuid])
  await events.publish(transaction, 'file-discarded', { fileUuid: stored.uuid })
}

export function deleteFile(context: FilesContext, name: FileName & { userUuid: string }): Promise<void> {
  return context.database.transaction(async (transaction) => {
    if ((await findFile(transaction, name)) === undefined) return
    await lockSpaces(transaction, [name.space_uuid])
    await discard(context, transaction, 'files', await findFile(transaction, name))
    await announceChange(context, transaction, name.userUuid, name.space_uuid, 'removed')
  })
}

export async function abandonUpload(context: FilesContext, name: FileName, idleSince = Infinity): Promise<void> {
  const abandoned = await context.database.transaction(async (transaction) => {
    await lockSpaces(transaction, [name.space_uuid])
    const upload = await findUpload(transaction, name)
    if (upload === undefined || upload.updated_at > idleSince) return undefined
    await discard(context, transaction, 'uploads', upload)
    return upload
  })
  if (abandoned !== undefined) await context.store.removeFolder(abandoned.uuid)
}

export async function sweepAbandonedUploads(context: FilesContext): Promise<void> {
  const idleSince = nowMicros() - ABANDONED_AFTER
  for (;;) {
    const idle = await context.database.all<UploadRow>('SELECT * FROM uploads WHERE updated_at <= ? LIMIT ?', [
      idleSince,
      ROWS_PER_STEP,
    ])
    if (idle.length === 0) return
    for (const upload of idle) await abandonUpload(context, upload, idleSince)
  }
}

/** The apps never resume an upload, so one that was cut short must not keep its next try out of the quota. */
export async function abandonStalledUploads(context: FilesContext, spaceUuid: string): Promise<void> {
  const idleSince = nowMicros() - GIVES_WAY_AFTER
  const statement = 'SELECT * FROM uploads WHERE space_uuid = ? AND updated_at <= ? AND size > 0'
  for (const upload of await context.database.all<UploadRow>(statement, [spaceUuid, idleSince])) {
    await abandonUpload(context, upload, idleSince)
  }
}

/** Resolves to whether anything was left. */
async function removeSome(context: FilesContext, transaction: Transaction, spaceUuid: string): Promise<boolean> {
  await lockSpaces(transaction, [spaceUuid])
  for (const table of ['uploads', 'files'] as const) {
    const rows = await transaction.all<Stored>(`SELECT * FROM ${table} WHERE space_uuid = ? LIMIT ?`, [
      spaceUuid,
      ROWS_PER_STEP,
    ])
    const step = firstSliceOf(rows, { count: ROWS_PER_STEP, bytes: PARTS_PER_STEP }, ({ chunks }) => chunks ?? 1)
    for (const row of step) await discard(context, transaction, table, row)
    if (rows.length > 0) return true
  }
  await transaction.run('DELETE FROM space_locks WHERE space_uuid = ?', [spaceUuid])
  return false
}

export async function removeSpace(context: FilesContext, spaceUuid: string): Promise<void> {
  let hadRows = true
  while (hadRows) {
    hadRows = await context.database.transaction((transaction) => removeSome(context, transaction, spaceUuid))
  }
}
