import type { Entity, Reader } from '@notewarden/platform'
import type { FileName } from './file-store'

/** A file on its way in. It lives in the database, so any copy of the service can take the next chunk. */
export interface UploadRow extends FileName {
  /** Becomes the file's. */
  uuid: string
  size: number
  token_uuid: string
  chunks: number
  updated_at: number
}

export const uploadEntity: Entity<UploadRow> = {
  table: 'uploads',
  primaryKey: ['space_uuid', 'remote_identifier'],
  columns: {
    space_uuid: 'uuid',
    remote_identifier: 'uuid',
    uuid: 'uuid',
    size: 'integer',
    token_uuid: 'uuid',
    chunks: 'integer',
    updated_at: 'integer',
  },
}

export function findUpload(reader: Reader, name: FileName): Promise<UploadRow | undefined> {
  return reader.get('SELECT * FROM uploads WHERE space_uuid = ? AND remote_identifier = ?', [
    name.space_uuid,
    name.remote_identifier,
  ])
}
