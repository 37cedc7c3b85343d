import { createReadStream, existsSync } from 'node:fs'
import { link, mkdir, readFile, readdir, rm, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { uploadsFolder, type BlobStore } from '@notewarden/files'
import { flushToDisk, type Settings } from '@notewarden/platform'
import { z } from 'zod'
import { openPart, sha256Of, type Part, type PartSaver } from '../archive/attachments'
import { toFile } from '../archive/create'
import { storedPartSchema, type StoredPart } from '../archive/format'
import { SHARED_FOLDER, backupFolder, sharedPartPath } from './folder'
import { withinReserve } from './reserve'

/** Beside each snapshot: the parts that it needs, so that thinning does not have to read it. */
export const PART_LIST_SUFFIX = '.parts.json'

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

/** A hard link where the file system allows one, which takes no space. False if the store lacks the part. */
async function addPart(settings: Settings, store: BlobStore, part: Part, path: string): Promise<boolean> {
  await mkdir(dirname(path), { recursive: true })
  await rm(path, { force: true })
  const folder = settings.S3_BUCKET_NAME === undefined ? uploadsFolder(settings) : undefined
  if (
    folder !== undefined &&
    (await link(join(folder, part.key), path).then(
      () => true,
      () => false,
    ))
  ) {
    flushToDisk(dirname(path))
    return true
  }
  const bytes = await openPart(store, part)
  if (bytes !== undefined) await toFile(path)(withinReserve(settings, bytes))
  return bytes !== undefined
}

/** All snapshots share one copy of each part, which is safe because a part never changes. */
export function shareParts(settings: Settings, snapshotPath: string): PartSaver {
  return async (parts, store, _writer, progress) => {
    const known = await partsInUse(dirname(snapshotPath))
    const sharedParts: StoredPart[] = []
    const missingParts: string[] = []
    for (const part of parts) {
      const path = sharedPartPath(snapshotPath, part.key)
      const earlier = known.get(part.key)
      if (earlier !== undefined && (await stat(path).catch(() => undefined))?.size === part.size) {
        sharedParts.push(earlier)
      } else if (await addPart(settings, store, part, path)) {
        sharedParts.push({ ...part, sha256: await sha256Of(createReadStream(path)) })
      } else missingParts.push(part.key)
      progress.advance(part.size)
    }
    await writeFile(snapshotPath + PART_LIST_SUFFIX, JSON.stringify(sharedParts), { flush: true })
    return { sharedParts, missingParts }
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
