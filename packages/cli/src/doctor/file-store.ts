import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { examineBucket, isMissingBlob, openBlobStore, partEntity, partKey, type PartRow } from '@notewarden/files'
import { uploadsFolder, type Reader, type Settings } from '@notewarden/platform'
import { fail, ok, warn, type Finding } from './findings'

const LIFECYCLE_RULE =
  'a lifecycle rule with NoncurrentVersionExpiration (on Backblaze B2: "Keep only the last version of the file")'

export async function checkBucket(settings: Settings, bucket: string | undefined): Promise<Finding[]> {
  if (bucket === undefined) return []
  const deletion = await examineBucket(settings, bucket)
  const works = ok(`Wrote, read and deleted a probe in the bucket ${bucket}.`)
  if (deletion === 'frees') return [works]
  if (deletion === 'expires') return [works, ok('It keeps versions, and a lifecycle rule removes the old ones.')]
  const remedy = deletion === 'kept' ? `add ${LIFECYCLE_RULE}` : `make sure that it has ${LIFECYCLE_RULE}`
  return [works, warn(`The bucket ${bucket} keeps versions, so deleting frees nothing: ${remedy}.`)]
}

async function isInBucket(settings: Settings, key: string): Promise<boolean> {
  try {
    await (await (await openBlobStore(settings)).read(key, 0, 0)).toArray()
    return true
  } catch (error) {
    if (isMissingBlob(error)) return false
    throw (error as Error).cause ?? error
  }
}

export async function checkStore(settings: Settings, database: Reader | undefined): Promise<Finding> {
  const part = await database?.get<PartRow>(`SELECT * FROM ${partEntity.table} WHERE size > 0 LIMIT 1`)
  const bucket = settings.S3_BUCKET_NAME
  const place = bucket === undefined ? uploadsFolder(settings) : `the bucket ${bucket}`
  if (part === undefined) return ok(`No attachments yet in ${place}.`)
  const key = partKey(part)
  const isThere = bucket === undefined ? existsSync(join(place, key)) : await isInBucket(settings, key)
  return isThere
    ? ok(`A sample attachment is in ${place}.`)
    : fail(`An attachment is missing from ${place}. Mount it, or check FILE_UPLOAD_PATH and S3_BUCKET_NAME.`)
}
