import { randomBytes, randomUUID } from 'node:crypto'
import {
  DeleteObjectCommand,
  GetBucketLifecycleConfigurationCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type LifecycleRule,
  type S3Client,
} from '@aws-sdk/client-s3'
import { OperatorError, type Settings } from '@notewarden/platform'
import { createClient } from './s3-client'
import { explainS3Error, type S3Action } from './s3-faults'

const PROBE_FOLDER = 'notewarden-probe'

/** What becomes of a deleted object: `unknown` when versions are kept and the rules may not be read. */
export type Deletion = 'frees' | 'expires' | 'kept' | 'unknown'

function expiresVersions({ Status, NoncurrentVersionExpiration, Filter, Prefix }: LifecycleRule): boolean {
  const isForAll = !Prefix && Object.values(Filter ?? {}).every((condition) => !condition)
  return Status === 'Enabled' && NoncurrentVersionExpiration !== undefined && isForAll
}

function readRules(client: S3Client, Bucket: string): Promise<Deletion> {
  return client.send(new GetBucketLifecycleConfigurationCommand({ Bucket })).then(
    ({ Rules = [] }) => (Rules.some(expiresVersions) ? 'expires' : 'kept'),
    ({ name }: Error) => (name === 'NoSuchLifecycleConfiguration' ? 'kept' : 'unknown'),
  )
}

function refusing(action: S3Action, bucket: string, settings: Settings): (error: unknown) => never {
  return (error) => {
    throw new OperatorError(explainS3Error(error, action, bucket, settings).message)
  }
}

/** One request, which finds all but a missing right to write. */
export async function listProbes(settings: Settings, Bucket: string): Promise<void> {
  const client = createClient(settings)
  await client
    .send(new ListObjectsV2Command({ Bucket, Prefix: `${PROBE_FOLDER}/`, MaxKeys: 1 }))
    .catch(refusing('ListBucket', Bucket, settings))
    .finally(() => client.destroy())
}

/** Writes, reads, lists and deletes a small object. Rejects with an `OperatorError`. */
export async function probeBucket(settings: Settings, Bucket: string): Promise<Deletion> {
  const client = createClient(settings)
  const object = { Bucket, Key: `${PROBE_FOLDER}/${randomUUID()}` }
  const refuse = (action: S3Action): ((error: unknown) => never) => refusing(action, Bucket, settings)
  const bytes = randomBytes(64)

  async function readBack(): Promise<void> {
    const { Body } = await client
      .send(new GetObjectCommand({ ...object, Range: 'bytes=16-31' }))
      .catch(refuse('GetObject'))
    if (!bytes.subarray(16, 32).equals((await Body?.transformToByteArray()) ?? Buffer.alloc(0))) {
      throw new OperatorError(
        `The bucket ${Bucket} gives back other bytes: check S3_ENDPOINT, and any cache before it.`,
      )
    }
    await listProbes(settings, Bucket)
  }

  const written = await client.send(new PutObjectCommand({ ...object, Body: bytes })).catch(refuse('PutObject'))
  const failure: unknown = await readBack().catch((error: unknown) => error)
  const deleted = await client.send(new DeleteObjectCommand(object)).catch(refuse('DeleteObject'))
  const versions = [written.VersionId, deleted.VersionId].filter((id) => id !== undefined && id !== 'null')
  // The key need not have this right.
  for (const VersionId of versions) {
    await client.send(new DeleteObjectCommand({ ...object, VersionId })).catch(() => undefined)
  }
  if (failure instanceof Error) throw failure
  return versions.length > 0 && deleted.DeleteMarker !== false ? readRules(client, Bucket) : 'frees'
}
