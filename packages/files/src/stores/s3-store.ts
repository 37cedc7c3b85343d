import { Readable } from 'node:stream'
import {
  AbortMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  ListMultipartUploadsCommand,
  ListObjectsV2Command,
} from '@aws-sdk/client-s3'
import { Upload } from '@aws-sdk/lib-storage'
import { HttpError, Unavailable, type Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'
import { createClient } from './s3-client'
import { explainS3Error, type S3Action } from './s3-faults'

/** A part of up to this size is one request. The apps' chunks are a little over 5,000,000 bytes. */
const MULTIPART_BYTES = 6 * 1024 * 1024

export function openS3Store(settings: Settings, Bucket: string): BlobStore {
  const client = createClient(settings)

  const explain =
    (action: S3Action) =>
    (error: unknown): never => {
      if (error instanceof HttpError) throw error
      const cause = explainS3Error(error, action, Bucket, settings)
      throw new Unavailable('The file store failed. Try again in a moment.', cause)
    }

  async function remove(Key: string): Promise<void> {
    await client.send(new DeleteObjectCommand({ Bucket, Key })).catch(explain('DeleteObject'))
  }

  async function abort(Key: string | undefined, UploadId: string | undefined): Promise<void> {
    if (UploadId !== undefined) await client.send(new AbortMultipartUploadCommand({ Bucket, Key, UploadId }))
  }

  return {
    async put(Key, bytes, signal) {
      signal?.throwIfAborted()
      const Body = Readable.from(bytes, { objectMode: false })
      // What the source throws is no fault of the store's.
      let ofSource: Error | undefined
      Body.once('error', (error) => (ofSource = error))
      const upload = new Upload({ client, params: { Bucket, Key, Body }, partSize: MULTIPART_BYTES, queueSize: 1 })
      const stop = (): void => void upload.abort()
      signal?.addEventListener('abort', stop)
      try {
        await upload.done()
      } catch (error) {
        if (!signal?.aborted) throw ofSource ?? explain('PutObject')(error)
        // The library would first wait for the part that is on its way.
        await abort(Key, upload.uploadId).catch(() => undefined)
        signal.throwIfAborted()
      } finally {
        signal?.removeEventListener('abort', stop)
      }
    },
    async read(Key, start, end) {
      const { Body } = await client
        .send(new GetObjectCommand({ Bucket, Key, Range: `bytes=${start}-${end}` }))
        .catch(explain('GetObject'))
      return Body as Readable
    },
    remove,
    async removeFolder(folder) {
      for (let hasMore = true; hasMore;) {
        const listing = await client
          .send(new ListObjectsV2Command({ Bucket, Prefix: `${folder}/` }))
          .catch(explain('ListBucket'))
        for (const { Key } of listing.Contents ?? []) if (Key !== undefined) await remove(Key)
        hasMore = listing.IsTruncated === true
      }
    },
    async discardUnfinished(key) {
      const { Uploads = [] } = await client.send(new ListMultipartUploadsCommand({ Bucket, Prefix: key }))
      for (const { Key, UploadId } of Uploads) await abort(Key, UploadId)
    },
    gathersInMemory: true,
    room: async () => Infinity,
  }
}
