import { statfs } from 'node:fs/promises'
import { errorCode } from './operator-error'
import type { Settings } from './settings/declarations'

const MIB = 1024 * 1024

/** Undefined on a mount that does not tell, as some for WebDAV or SFTP do not. */
export async function knownFreeBytes(folder: string): Promise<number | undefined> {
  try {
    const { bavail, bsize, blocks } = await statfs(folder)
    return blocks === 0 ? undefined : bavail * bsize
  } catch (error) {
    if (['ENOSYS', 'ENOTSUP'].includes(errorCode(error) ?? '')) return undefined
    throw error
  }
}

export async function freeBytes(folder: string): Promise<number> {
  return (await knownFreeBytes(folder)) ?? 0
}

/** What may still be written before the space that is kept for notes is touched. Negative once it is. */
export async function bytesAboveReserve(folder: string, { DISK_RESERVE_MEGABYTES }: Settings): Promise<number> {
  return ((await knownFreeBytes(folder)) ?? Infinity) - DISK_RESERVE_MEGABYTES * MIB
}
