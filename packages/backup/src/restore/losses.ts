import { openBlobStore } from '@notewarden/files'
import type { Settings } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { checksumInStore, openPart, sha256Of } from '../archive/attachments'
import { describeFilesInBackup } from '../archive/file-owners'
import type { VerifiedBackup } from './verify'

/** The files that a restore here would not bring back, each described in a line. */
export interface Losses {
  /** Their copy is damaged, or they were left in a store that no longer has them. */
  damaged: string[]
  /** The store lacked them already when the backup was made. */
  missing: string[]
}

async function keysThatStoreLacks(settings: Settings, backup: VerifiedBackup, progress: Progress): Promise<string[]> {
  const { sharedParts, uncopiedParts } = backup.manifest
  const damagedCopies = sharedParts.filter(({ key }) => backup.damagedParts.has(key))
  const lacking = new Set(backup.damagedParts)
  if (damagedCopies.length + uncopiedParts.length === 0) return [...lacking]

  const store = await openBlobStore(settings)
  for (const part of damagedCopies) if ((await checksumInStore(store, part)) === part.sha256) lacking.delete(part.key)
  if (uncopiedParts.length > 0) progress.begin('Looking in the store', uncopiedParts.length)
  for (const { key } of uncopiedParts) {
    const firstByte = await openPart(store, { key, size: 1 })
    if (firstByte === undefined) lacking.add(key)
    // Reading it frees its connection.
    else await sha256Of(firstByte)
    progress.advance(1)
  }
  return [...lacking]
}

export async function findLosses(settings: Settings, backup: VerifiedBackup, progress: Progress): Promise<Losses> {
  return {
    damaged: await describeFilesInBackup(backup, await keysThatStoreLacks(settings, backup, progress)),
    missing: await describeFilesInBackup(backup, backup.manifest.missingParts),
  }
}
