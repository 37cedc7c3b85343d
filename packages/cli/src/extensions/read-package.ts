import { readFileSync, readdirSync, statSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { zipPackage, type SourceFile } from '@notewarden/exchange'
import { OperatorError, errorMessage } from '@notewarden/platform/settings'
import { EXTENSION_LIMITS, formatSize, isLeftOutOfFolder } from '@notewarden/protocol'
import { localFile } from '../terminal/local-files'

/** A link is refused: it could publish any file of this machine. */
function* filesIn(root: string, folder = ''): Generator<SourceFile> {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = folder + entry.name
    if (isLeftOutOfFolder(path)) continue
    if (entry.isDirectory()) yield* filesIn(root, `${path}/`)
    else if (entry.isFile()) yield localFile(join(root, path), path)
    else {
      throw new Error(
        `${JSON.stringify(path)} is ${entry.isSymbolicLink() ? 'a link' : 'neither a file nor a folder'}.`,
      )
    }
  }
}

async function zipAt(place: string): Promise<Buffer> {
  const stats = statSync(place, { throwIfNoEntry: false })
  if (stats === undefined) throw new Error('It does not exist.')
  if (stats.isDirectory()) return Buffer.from(await (await zipPackage(filesIn(place))).arrayBuffer())
  if (!stats.isFile()) throw new Error('It is neither a zip nor a folder.')
  const { zipBytes } = EXTENSION_LIMITS
  if (stats.size > zipBytes) throw new Error(`It is larger than the limit of ${formatSize(zipBytes)}.`)
  return readFileSync(place)
}

/** The server takes only zips, and checks them whoever made them. */
export async function readPackage(place: string): Promise<{ name: string; zip: Buffer }> {
  try {
    return { name: basename(resolve(place)), zip: await zipAt(place) }
  } catch (error) {
    throw new OperatorError(`Cannot add ${place}: ${errorMessage(error)}`)
  }
}
