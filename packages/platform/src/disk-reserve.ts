import { statfs } from 'node:fs/promises'
import type { Settings } from './settings/declarations'

const MIB = 1024 * 1024

export async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder)
  return bavail * bsize
}

/** What may still be written before the space that is kept for notes is touched. Negative once it is. */
export async function bytesAboveReserve(folder: string, { DISK_RESERVE_MEGABYTES }: Settings): Promise<number> {
  return (await freeBytes(folder)) - DISK_RESERVE_MEGABYTES * MIB
}
