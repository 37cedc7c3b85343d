import { createReadStream, existsSync } from 'node:fs'
import { link, mkdir, readFile, readdir, rm, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { uploadsFolder, type BlobStore } from '@notewarden/files'
import { OperatorError, bytesAboveReserve, flushToDisk, type Settings } from '@notewarden/platform'
import { z } from 'zod'
import { noSavedParts, openPart, sha256Of, type Part, type PartSaver } from '../archive/attachments'
import { toFile } from '../archive/create'
import { storedPartSchema, type StoredPart } from '../archive/format'
import { SHARED_FOLDER, backupFolder, sharedPartPath } from './folder'

/** Beside each snapshot: the parts that it needs, so that thinning does not have to read it. */
export const PART_LIST_SUFFIX = '.parts.json'

const ROOM_FOR_MANIFEST_BYTES = 32 * 1024 * 1024
/** A store that is away would let each part wait for its time-out. */
const MAX_FAILURES_IN_A_ROW = 10

async function partsInUse(folder: string): Promise<Map<string, StoredPart>> {
  const parts = new Map<string, StoredPart>()
  for (const name of (await readdir(folder)).filter((entry) => entry.endsWith(PART_LIST_SUFFIX))) {
    const path = join(folder, name)
    if (!existsSync(path.slice(0, -PART_LIST_SUFFIX.length))) await rm(path)
    else {
      for (const part of z.array(storedPartSchema).parse(JSON.parse(await readFile(path, 'utf8')))) {
        parts.set(part.key, part)
      }
    }
  }
  return parts
}

/** A hard link where the file system allows one, which takes no space. */
async function linkPart(settings: Settings, part: Part, path: string): Promise<boolean> {
  if (settings.S3_BUCKET_NAME !== undefined) return false
  try {
    await link(join(uploadsFolder(settings), part.key), path)
  } catch {
    return false
  }
  flushToDisk(dirname(path))
  return true
}

async function addPart(settings: Settings, store: BlobStore, part: Part, path: string): Promise<'added' | 'missing'> {
  await mkdir(dirname(path), { recursive: true })
  await rm(path, { force: true })
  if (await linkPart(settings, part, path)) return 'added'
  const room = await bytesAboveReserve(backupFolder(settings), settings)
  if (room < part.size + ROOM_FOR_MANIFEST_BYTES) throw new OperatorError('the disk has no room for them')
  const bytes = await openPart(store, part)
  if (bytes === undefined) return 'missing'
  await toFile(path)(bytes)
  return 'added'
}

async function isUsableCopy(settings: Settings, { key, size, sha256 }: StoredPart, path: string): Promise<boolean> {
  const [copy, stored] = await Promise.all(
    [path, join(uploadsFolder(settings), key)].map((each) => stat(each).catch(() => undefined)),
  )
  if (copy?.size !== size) return false
  // A part is written again only to repair it, and the copy may have the damage that it had.
  const wasRepaired = stored !== undefined && stored.ino !== copy.ino && stored.ctimeMs > copy.mtimeMs
  return !wasRepaired || (await sha256Of(createReadStream(path)).catch(() => undefined)) === sha256
}

export function leavesPartsInBucket(settings: Settings): boolean {
  return settings.S3_BUCKET_NAME !== undefined && !settings.SNAPSHOTS_COPY_BUCKET
}

/**
 * All snapshots share one copy of each part, which is safe because a part never changes. A part that cannot be copied
 * is left out and reported to `onFailure`, so that the database is saved whatever happens to the attachments.
 */
export function shareParts(settings: Settings, snapshotPath: string, onFailure: (error: unknown) => void): PartSaver {
  return async (parts, store, _writer, progress) => {
    const known = await partsInUse(dirname(snapshotPath))
    const saved = noSavedParts()
    let failuresInARow = 0

    async function copy(part: Part, path: string): Promise<void> {
      try {
        if ((await addPart(settings, store, part, path)) === 'missing') saved.missingParts.push(part.key)
        else saved.sharedParts.push({ ...part, sha256: part.sha256 ?? (await sha256Of(createReadStream(path))) })
        failuresInARow = 0
      } catch (error) {
        saved.uncopiedParts.push(part)
        failuresInARow++
        onFailure(error)
      }
    }

    for (const part of parts) {
      const path = sharedPartPath(snapshotPath, part.key)
      const earlier = known.get(part.key)
      if (earlier !== undefined && (await isUsableCopy(settings, earlier, path))) saved.sharedParts.push(earlier)
      else if (leavesPartsInBucket(settings) || failuresInARow >= MAX_FAILURES_IN_A_ROW) saved.uncopiedParts.push(part)
      else await copy({ ...part, sha256: part.sha256 ?? earlier?.sha256 }, path)
      progress.advance(part.size)
    }
    await writeFile(snapshotPath + PART_LIST_SUFFIX, JSON.stringify(saved.sharedParts), { flush: true })
    return saved
  }
}

export async function removeUnusedParts(settings: Settings): Promise<void> {
  const folder = backupFolder(settings)
  const used = new Set([...(await partsInUse(folder)).keys()].map((key) => dirname(key)))
  const shared = join(folder, SHARED_FOLDER)
  for (const name of existsSync(shared) ? await readdir(shared) : []) {
    if (!used.has(name)) await rm(join(shared, name), { recursive: true })
  }
}
