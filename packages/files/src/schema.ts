import type { Schema } from '@notewarden/platform'
import { fileEntity, partEntity } from './catalogue/file-store'
import { spaceLockEntity } from './catalogue/space-locks'
import { createFileTables } from './migrations/1797840003000-files'
import { addPartChecksums } from './migrations/1798100000000-part-checksums'
import { addFileChunks } from './migrations/1798300001000-file-chunks'
import { createExtensionTables } from './migrations/1798500000000-extensions'
import { extensionEntity } from './extensions/extension-store'
import { pieceEntity, unusedPackageEntity } from './extensions/package-store'
import { uploadEntity } from './catalogue/upload-store'

export const filesSchema: Schema = {
  entities: [fileEntity, partEntity, uploadEntity, spaceLockEntity, extensionEntity, pieceEntity, unusedPackageEntity],
  migrations: [createFileTables, addPartChecksums, addFileChunks, createExtensionTables],
}
