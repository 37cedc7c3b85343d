import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export interface RecordedPart {
  name: string
  state: string
  pid?: number
  port?: number
  restarts: number
}

/** What the supervisor on a data folder says of its children. The embedded shape has none. */
export function recordedParts(dataFolder: string): RecordedPart[] {
  const path = join(dataFolder, 'server.json')
  return existsSync(path) ? ((JSON.parse(readFileSync(path, 'utf8')) as { parts?: RecordedPart[] }).parts ?? []) : []
}

export function recordedPart(dataFolder: string, name: string): RecordedPart {
  const part = recordedParts(dataFolder).find((candidate) => candidate.name === name)
  if (part === undefined) throw new Error(`No part is called ${name}.`)
  return part
}
