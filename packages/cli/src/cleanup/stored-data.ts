import { fileEntity, openBlobStore } from '@notewarden/files'
import { MIGRATIONS_TABLE, checkSchema, type Reader, type Settings } from '@notewarden/platform'
import { openExistingDatabase } from '../doctor/database'
import { SCHEMAS } from '@notewarden/backup/schemas'

/** A bucket or a folder may be shared, so only the files that the database names are removed. */
async function removeAttachments(settings: Settings, database: Reader): Promise<void> {
  const store = await openBlobStore(settings)
  const files = await database.all<{ uuid: string }>(`SELECT uuid FROM ${fileEntity.table}`)
  const discarded = await database.all<{ payload: string }>("SELECT payload FROM outbox WHERE name = 'file-discarded'")
  const uuids = [
    ...files.map(({ uuid }) => uuid),
    ...discarded.map(({ payload }) => (JSON.parse(payload) as { fileUuid: string }).fileUuid),
  ]
  if (uuids.length > 0) console.log(`Removing ${uuids.length} attachments.`)
  for (const uuid of uuids) await store.removeFolder(uuid)
}

/** What lies outside the data folder. The tables go last, so that a second attempt still finds the attachments. */
export async function removeStoredData(settings: Settings): Promise<void> {
  const hasOuterStore = settings.S3_BUCKET_NAME !== undefined || settings.FILE_UPLOAD_PATH !== undefined
  if (settings.DB_TYPE === 'sqlite' && !hasOuterStore) return
  const database = await openExistingDatabase(settings)
  if (database === undefined) return
  try {
    // Refuses the database of another program.
    if ((await checkSchema(database, SCHEMAS)) !== 'empty' && hasOuterStore) await removeAttachments(settings, database)
    if (database.dialect !== 'mysql') return
    const tables = [...SCHEMAS.flatMap(({ entities }) => entities.map(({ table }) => table)), MIGRATIONS_TABLE]
    await database.transaction((transaction) => transaction.run(`DROP TABLE IF EXISTS ${tables.join(', ')}`))
  } finally {
    await database.close()
  }
}
