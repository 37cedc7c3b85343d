import { randomUUID } from 'node:crypto'
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  linkSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { open } from 'node:fs/promises'
import { dirname } from 'node:path'
import { errorCode } from './operator-error'

/** How shares and FUSE mounts say that they have no such thing. An I/O error or a full disk is not among them. */
const NOT_OFFERED: unknown[] = ['EINVAL', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EBADF', 'EISDIR', 'EPERM', 'EACCES']

function cannotFlushFolders(error: unknown): boolean {
  return NOT_OFFERED.includes(errorCode(error))
}

/** The same as `flushToDisk`, for a server that must not stand still meanwhile. */
export async function flushFolder(path: string): Promise<void> {
  const folder = await open(path, 'r')
  try {
    await folder.sync()
  } catch (error) {
    if (!cannotFlushFolders(error)) throw error
  } finally {
    await folder.close()
  }
}

/** Makes a file's content, or a folder's new and renamed entries, survive a power cut. */
export function flushToDisk(path: string): void {
  const descriptor = openSync(path, 'r')
  try {
    fsyncSync(descriptor)
  } catch (error) {
    if (!cannotFlushFolders(error) || !fstatSync(descriptor).isDirectory()) throw error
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
