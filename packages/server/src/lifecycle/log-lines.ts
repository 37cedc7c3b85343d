const ENTRY = /^\d{4}-\S+ (\w+) \[([\w-]+)\] (.*)$/s

export interface LogLine {
  level: string
  part: string
  text: string
}

/** Undefined for a line that no logger wrote, such as what Node prints when it crashes. */
export function parseLogLine(line: string): LogLine | undefined {
  const [, level, part = '', text = ''] = ENTRY.exec(line) ?? []
  return level === undefined ? undefined : { level, part, text }
}
