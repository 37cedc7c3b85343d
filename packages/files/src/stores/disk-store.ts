import { access, constants, mkdir, open, readdir, rm, rmdir } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { OperatorError, bytesAboveReserve, errorMessage, flushFolder, type Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'
import { writePart } from './write-part'

/** A reader that stalls holds one of these. */
const READ_BYTES = 256 * 1024
const REMOVED_AT_ONCE = 64

async function* lendPieces(path: string, start: number, end: number): AsyncGenerator<Buffer> {
  const file = await open(path)
  try {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end + 1 - start))
    for (let at = start; at <= end;) {
      const { bytesRead } = await file.read(buffer, 0, Math.min(buffer.length, end + 1 - at), at)
      if (bytesRead === 0) return
      at += bytesRead
      yield buffer.subarray(0, bytesRead)
    }
  } finally {
    await file.close()
  }
}

export async function openDiskStore(root: string, settings: Settings): Promise<BlobStore> {
  try {
    await mkdir(root, { recursive: true })
    await access(root, constants.W_OK)
  } catch (error) {
    throw new OperatorError(
      `The folder ${root} is not writable (${errorMessage(error)}): give this user access, or set FILE_UPLOAD_PATH.`,
    )
  }

  async function remove(key: string): Promise<void> {
    await rm(join(root, key), { force: true })
    // Fails while the folder holds other parts.
    await rmdir(dirname(join(root, key))).catch(() => undefined)
  }

  return {
    async put(key, bytes, signal) {
      const path = join(root, key)
      if ((await mkdir(dirname(path), { recursive: true })) !== undefined) await flushFolder(root)
      try {
        await writePart(path, bytes, signal)
      } catch (error) {
        await remove(key)
        throw error
      }
    },
    read: async (key, start, end) =>
      (await open(join(root, key))).createReadStream({ start, end, highWaterMark: READ_BYTES }),
    lend: (key, start, end) => lendPieces(join(root, key), start, end),
    remove,
    async removeFolder(folder) {
      const path = join(root, folder)
      const removeWhole = (name: string): Promise<void> => rm(join(path, name), { recursive: true, force: true })
      // Node would ask for every part at once, and all other work on files would wait behind them.
      const names = await readdir(path).catch(() => [])
      while (names.length > 0) await Promise.all(names.splice(-REMOVED_AT_ONCE).map(removeWhole))
      await removeWhole('')
    },
    room: () => bytesAboveReserve(root, settings),
  }
}
