import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { homeFolder } from '../installation'

const MAX_PLACES = 100

export interface KnownPlace {
  /** Milliseconds since 1970. */
  seenAt: number
  wasEmpty?: boolean
}

/** By the kind of place and its path or address, so that a new setting names a new place. */
export type KnownPlaces = Record<string, KnownPlace | undefined>

/** Beside `.env`, because the data's own disk is what may go missing. */
function recordPath(): string {
  return join(homeFolder(), '.known-places.json')
}

export function readKnownPlaces(): KnownPlaces {
  try {
    return { ...(JSON.parse(readFileSync(recordPath(), 'utf8')) as KnownPlaces) }
  } catch {
    return {}
  }
}

/** An undefined place is forgotten. */
export function changeKnownPlaces(changes: KnownPlaces): void {
  const places = Object.entries({ ...readKnownPlaces(), ...changes })
    .filter(([, place]) => place !== undefined)
    .sort(([, a], [, b]) => (b?.seenAt ?? 0) - (a?.seenAt ?? 0))
    .slice(0, MAX_PLACES)
  if (places.length === 0) {
    rmSync(recordPath(), { force: true })
    return
  }
  const draft = `${recordPath()}.${process.pid}`
  try {
    writeFileSync(draft, JSON.stringify(Object.fromEntries(places), undefined, 2), { mode: 0o600, flush: true })
    renameSync(draft, recordPath())
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
}
