// dotenv and util.parseEnv skip lines that they cannot read and cut `pass#word` at the `#`, both without a word.
import { decodeText } from '../text-encoding'

export interface EnvFile {
  values: Record<string, string>
  problems: string[]
}

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/s
// Word processors turn straight quotes into curly ones.
const QUOTED = /^(?:"((?:\\.|[^"\\])*\\?)"|'([^']*)'|“([^”]*)”|‘([^’]*)’)\s*(?:#.*)?$/s
const QUOTED_NAME_AND_ADDRESS = /^("(?:\\.|[^"\\])*"\s*<[^<>\s]+>)\s*(?:#.*)?$/

/** A comment in an old code page does no harm, so each value is judged by itself. */
function decode(bytes: Buffer): string {
  const exact = decodeText(bytes)
  if (exact !== undefined) return exact
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)
  if (!isLittleEndian && !isBigEndian) return bytes.toString('utf8')
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
  return (isBigEndian ? pairs.swap16() : pairs).toString('utf16le')
}

function unquote(written: string): string | undefined {
  const value = written.trim()
  if (!/^["'“‘]/.test(value)) return written.replace(/\s#.*$/s, '').trim()
  const [, mailbox] = QUOTED_NAME_AND_ADDRESS.exec(value) ?? []
  if (mailbox !== undefined) return mailbox
  const match = QUOTED.exec(value)
  return match?.[1]?.replace(/\\(["\\])/g, '$1') ?? match?.[2] ?? match?.[3] ?? match?.[4]
}

/** Problems name a line by its number only, because the line may hold a secret. */
export function parseEnvFile(bytes: Buffer): EnvFile {
  const file: EnvFile = { values: {}, problems: [] }
  for (const [index, untrimmed] of decode(bytes)
    .split(/\r\n|\r|\n/)
    .entries()) {
    // trim() also drops a byte-order mark; 0x1A is the end-of-file mark of old Windows tools.
    const line = untrimmed.replace('\x1a', '').trim()
    if (line === '' || line.startsWith('#')) continue
    const where = `Line ${index + 1} of .env`
    const [, name, written] = ASSIGNMENT.exec(line) ?? []
    const value = unquote(written ?? '')
    if (name === undefined) file.problems.push(`${where} must have the form NAME=value.`)
    else if (value === undefined) file.problems.push(`${where} (${name}) has a quote that does not end with the value.`)
    else if (/[\ufffd\0]/.test(value)) file.problems.push(`${where} (${name}) is not UTF-8. Save the file as UTF-8.`)
    else file.values[name] = value
  }
  return file
}
