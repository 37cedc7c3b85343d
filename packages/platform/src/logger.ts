import { close, open, write } from 'node:fs'
import { createLogger as createWinstonLogger, format, transports, type Logger } from 'winston'
import { explainDatabaseError } from './database-faults'
import { OperatorError, errorMessage } from './operator-error'
import { placeInTrace } from './tracing'

export type { Logger }

const MAX_LOG_FILE_BYTES = 10 * 1024 * 1024
const MAX_LOG_FILES = 5

interface Entry {
  time: string
  level: string
  part: string
  message: string
}

const LINES = {
  text({ time, level, part, message }: Entry, details: object): string {
    const suffix = Object.keys(details).length > 0 ? ` ${JSON.stringify(details)}` : ''
    return `${time} ${level} [${part}] ${message}${suffix}`
  },
  json: (entry: Entry, details: object): string =>
    JSON.stringify({ ...entry, trace_id: placeInTrace()?.traceId, ...details }),
}

export type LogFormat = keyof typeof LINES

export interface LoggerOptions {
  level: string
  part: string
  toConsole: boolean
  file?: string
  format?: LogFormat
}

function oneLine(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** After one failed write, as on a full disk, winston's file stays silent for good and its entries pile up in memory. */
function writeOrDrop(
  descriptor: number,
  bytes: Buffer,
  offset: number,
  length: number,
  position: number | undefined,
  done: (error: null, written: number, bytes: Buffer) => void,
): void {
  write(descriptor, bytes, offset, length, position, (error, written) => done(null, error ? length : written, bytes))
}

/** One line per entry, whatever a user's text holds. A supervisor names the part in `ofPart`, or passes a `relayed` line. */
export function createLogger({ level, part, toConsole, file, format: style = 'text' }: LoggerOptions): Logger {
  const line = format.printf(({ level, message, relayed, ofPart = part, ...details }) => {
    if (relayed === true) return String(message)
    const entry = { time: new Date().toISOString(), level, part: String(ofPart), message: String(message) }
    return oneLine(LINES[style](entry, details))
  })
  const logger = createWinstonLogger({ level, format: line })
  if (toConsole) logger.add(new transports.Console())
  if (file !== undefined) {
    const rotation = { maxsize: MAX_LOG_FILE_BYTES, maxFiles: MAX_LOG_FILES, tailable: true }
    const options = { flags: 'a', fs: { open, close, write: writeOrDrop } }
    logger.add(new transports.File({ filename: file, options, ...rotation }))
  }
  // A full disk must not end the process through its log.
  logger.on('error', () => undefined)
  return logger
}

/** Leaves out an error's other fields: database drivers put the statement there, with its values. */
export function describeError(error: unknown): { error: string } {
  if (error instanceof OperatorError) return { error: error.message }
  return { error: explainDatabaseError(error) ?? ((error instanceof Error && error.stack) || errorMessage(error)) }
}
