import { readFileSync, statSync } from 'node:fs'
import { OperatorError, errorMessage } from '../operator-error'
import { decodeText, splitLines } from '../text-encoding'

export const FILE_SUFFIX = '_FILE'

const MAX_BYTES = 64 * 1024

/** The value of a setting that is given as `NAME_FILE`. No message quotes what the file holds. */
export function readSecretFile(path: string, settingName: string, location = path): string {
  const refuse = (problem: string): OperatorError =>
    new OperatorError(`${settingName} names ${path}, which ${problem}.`)
  let bytes: Buffer | undefined
  try {
    bytes = statSync(location).size > MAX_BYTES ? undefined : readFileSync(location)
  } catch (error) {
    throw refuse(`cannot be read (${errorMessage(error)}): make it a file that this user can read`)
  }
  if (bytes === undefined) throw refuse('is larger than 64 KiB: name the file that holds only the value')
  const text = decodeText(bytes)
  if (text === undefined || text.includes('\0')) throw refuse('is not UTF-8: save it as UTF-8')
  const [value, ...others] = splitLines(text).filter((line) => line.trim() !== '')
  if (value === undefined) throw refuse('is empty: put the value in it')
  if (others.length > 0) throw refuse('has several lines: leave only the value in it')
  return value
}
