import { Readable } from 'node:stream'
import { DeleteObjectCommand, GetObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3'
import { Upload } from '@aws-sdk/lib-storage'
import { HttpError, OperatorError, Unavailable, type Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'

/** A part of up to this size is one request. The apps' chunks are a little over 5,000,000 bytes. */
const MULTIPART_BYTES = 6 * 1024 * 1024

function createClient({ S3_ENDPOINT, S3_AWS_REGION, S3_ACCESS_KEY_ID, S3_SECRET_ACCESS_KEY }: Settings): S3Client {
  // Without them the SDK would ask the network for credentials, a call that the operator did not configure.
  if (S3_ACCESS_KEY_ID === undefined || S3_SECRET_ACCESS_KEY === undefined) {
    throw new OperatorError('S3 needs S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY: set both.')
  }
  return new S3Client({
    endpoint: S3_ENDPOINT,
    forcePathStyle: S3_ENDPOINT !== undefined,
    region: S3_AWS_REGION,
    credentials: { accessKeyId: S3_ACCESS_KEY_ID, secretAccessKey: S3_SECRET_ACCESS_KEY },
    defaultsMode: 'standard',
    // Many compatible stores refuse the newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: 5000, socketTimeout: 60_000 },
  })
}

function explain(error: unknown): never {
  throw error instanceof HttpError ? error : new Unavailable('The file store failed. Try again in a moment.', error)
}

export function openS3Store(settings: Settings, Bucket: string): BlobStore {
  const client = createClient(settings)

  async function remove(Key: string): Promise<void> {
    await client.send(new DeleteObjectCommand({ Bucket, Key })).catch(explain)
  }

  return {
    async put(Key, bytes) {
      const params = { Bucket, Key, Body: Readable.from(bytes, { objectMode: false }) }
      await new Upload({ client, params, partSize: MULTIPART_BYTES, queueSize: 1 }).done().catch(explain)
    },
    async read(Key, start, end) {
      const { Body } = await client
        .send(new GetObjectCommand({ Bucket, Key, Range: `bytes=${start}-${end}` }))
        .catch(explain)
      return Body as Readable
    },
    remove,
    async removeFolder(folder) {
      for (let hasMore = true; hasMore;) {
        const listing = await client.send(new ListObjectsV2Command({ Bucket, Prefix: `${folder}/` })).catch(explain)
        for (const { Key } of listing.Contents ?? []) if (Key !== undefined) await remove(Key)
        hasMore = listing.IsTruncated === true
      }
    },
    room: async () => Infinity,
  }
}
