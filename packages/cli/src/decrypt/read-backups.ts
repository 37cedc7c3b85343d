import { readFileSync, statSync } from 'node:fs'
import { parseBackup, type Backup } from '@notewarden/client'
import { OperatorError, decodeText, errorMessage } from '@notewarden/platform/settings'
import { unzipSync, type UnzipFileInfo } from 'fflate'

/** About the longest text that Node can hold. */
const MAX_BYTES = 500_000_000

function decode(bytes: Uint8Array): string {
  const text = decodeText(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
  if (text !== undefined) return text.endsWith('\x1a') ? text.slice(0, -1) : text
  throw new Error('it is neither UTF-8 nor UTF-16, and a guess would garble it: save it as UTF-8, or use the original')
}

/** A zip may hold other texts too. */
function mayBeBackup(bytes: Uint8Array): boolean {
  const squeezed = Buffer.from(bytes.subarray(0, 400)).toString('latin1').replaceAll('\0', '')
  return /^[^\w]*\{/.test(squeezed)
}

/** Beside the backup itself, the apps' zip holds a file for each item. */
function unzip(bytes: Uint8Array): Uint8Array[] {
  let total = 0
  const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
    if (!/\.(txt|json)$/i.test(name) || /(^|\/)(Items\/[^/]+|__MACOSX)\//.test(name)) return false
    total += originalSize
    if (total > MAX_BYTES) throw new Error('it unpacks to more than 500 MB')
    return true
  }
  return Object.values(unzipSync(bytes, { filter }))
}

function textsIn(path: string): string[] {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error('it is larger than 500 MB')
    const bytes = readFileSync(path)
    return (bytes.toString('latin1', 0, 2) === 'PK' ? unzip(bytes) : [bytes]).filter(mayBeBackup).map(decode)
  } catch (error) {
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}).`)
  }
}

export function readBackups(path: string): Backup[] {
  const backups = textsIn(path).flatMap((text) => parseBackup(text) ?? [])
  if (backups.length > 0) return backups
  throw new OperatorError(
    `${path} is damaged, or no backup of an account: give a file that an app exported or that came by e-mail.`,
  )
}
