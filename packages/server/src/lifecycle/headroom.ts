import { randomBytes } from 'node:crypto'
import { appendFileSync, rmSync, statSync, statfsSync } from 'node:fs'
import { join } from 'node:path'

/** A start writes its process's record and SQLite's index of the write-ahead log. This is room for several. */
const HEADROOM_BYTES = 512 * 1024

const headroomPath = (dataFolder: string): string => join(dataFolder, 'server.headroom')

/** Holds a little of the disk, or as much of that as is left, so that the next start succeeds on a full one. */
export function keepHeadroom(dataFolder: string): void {
  const path = headroomPath(dataFolder)
  try {
    const missing = HEADROOM_BYTES - (statSync(path, { throwIfNoEntry: false })?.size ?? 0)
    // Random, because a file system that compresses would keep no room for zeros.
    if (missing > 0) appendFileSync(path, randomBytes(missing))
  } catch {
    // What did fit stays.
  }
}

export function useHeadroomIfFull(dataFolder: string): void {
  const { bavail, bsize } = statfsSync(dataFolder)
  if (bavail * bsize < HEADROOM_BYTES) rmSync(headroomPath(dataFolder), { force: true })
}
