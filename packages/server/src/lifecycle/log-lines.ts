const ENTRY = /^\d{4}-\S+ (\w+) \[([\w-]+)\] (.*)$/s

export interface LogLine {
  level: string
  part: string
  text: string
}

function parseJsonLine(line: string): LogLine | undefined {
  try {
    const { level, part, message: text } = JSON.parse(line) as Record<string, unknown>
    const isEntry = typeof level === 'string' && typeof part === 'string' && typeof text === 'string'
    return isEntry ? { level, part, text } : undefined
  } catch {
    return undefined
  }
}

/** Undefined for a line that no logger wrote, such as what Node prints when it crashes. */
export function parseLogLine(line: string): LogLine | undefined {
  if (line.startsWith('{')) return parseJsonLine(line)
  const [, level, part = '', text = ''] = ENTRY.exec(line) ?? []
  return level === undefined ? undefined : { level, part, text }
}
