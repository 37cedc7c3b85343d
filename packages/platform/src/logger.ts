import { createLogger as createWinstonLogger, format, transports, type Logger } from 'winston'
import { errorMessage } from './operator-error'

export type { Logger }

const MAX_LOG_FILE_BYTES = 10 * 1024 * 1024
const MAX_LOG_FILES = 5

export interface LoggerOptions {
  level: string
  part: string
  toConsole: boolean
  file?: string
}

function oneLine(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** One line per entry, whatever a user's text holds: time, level, part, message, and details as JSON. */
export function createLogger({ level, part, toConsole, file }: LoggerOptions): Logger {
  const line = format.printf(({ level, message, relayed, ...details }) => {
    if (relayed === true) return String(message)
    const suffix = Object.keys(details).length > 0 ? ` ${JSON.stringify(details)}` : ''
    return oneLine(`${new Date().toISOString()} ${level} [${part}] ${String(message)}${suffix}`)
  })
  const logger = createWinstonLogger({ level, format: line })
  if (toConsole) logger.add(new transports.Console())
  if (file !== undefined) {
    logger.add(
      new transports.File({ filename: file, maxsize: MAX_LOG_FILE_BYTES, maxFiles: MAX_LOG_FILES, tailable: true }),
    )
  }
  // A full disk must not end the process through its log.
  logger.on('error', () => undefined)
  return logger
}

/** Leaves out an error's other fields: database drivers put the statement there, with its values. */
export function describeError(error: unknown): { error: string } {
  return { error: (error instanceof Error && error.stack) || errorMessage(error) }
}
