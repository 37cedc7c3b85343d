import { randomUUID } from 'node:crypto'
import { closeSync, existsSync, fsyncSync, linkSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

/** Makes a file's content, or a folder's new and renamed entries, survive a power cut. */
export function flushToDisk(path: string): void {
  const descriptor = openSync(path, 'r')
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

/** When processes race, the first one wins and none sees half a file. */
export function createFileOnce(path: string, content: string): void {
  const draft = `${path}.${randomUUID()}`
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true })
    try {
      linkSync(draft, path)
    } catch {
      // Either another process won, or this is a file system without hard links, such as exFAT.
      if (!existsSync(path)) renameSync(draft, path)
    }
    flushToDisk(dirname(path))
  } finally {
    rmSync(draft, { force: true })
  }
}
