// On MySQL the official server wrote its datetimes in its own zone. An item also has its time in UTC, which gives that away.
import { OperatorError } from '@notewarden/platform'
import type { OffsetAt, OfficialTables } from './rows'

const MINUTE = 60_000
const QUARTER_HOUR = 15 * MINUTE
const DAY = 96 * QUARTER_HOUR
const MAX_OFFSET = 14 * 60 * MINUTE
/** A datetime may be rounded to the second. */
const TOLERANCE = 2000
const SAMPLES_FOR_GUESS = 100

interface Sample {
  wallClock: number
  offset: number
}

interface Zone {
  name: string
  offsetAt: OffsetAt
}

/** Undefined for a name that is no zone. */
function findZone(name: string): Zone | undefined {
  let format: Intl.DateTimeFormat
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' })
  } catch {
    return undefined
  }
  const atInstant = (instant: number): number => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? []
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE
  }
  return { name, offsetAt: (wallClock) => atInstant(wallClock - atInstant(wallClock)) }
}

/** One for each day, oldest first. */
function takeSamples(source: OfficialTables): Sample[] {
  const byDay = new Map<number, Sample>()
  for (const row of source.rows('items')) {
    const written = row.time('updated_at')
    const exact = row.time('updated_at_timestamp')
    if (written === null || exact === null) continue
    const difference = (written - exact) / 1000
    const offset = Math.round(difference / QUARTER_HOUR) * QUARTER_HOUR
    if (Math.abs(difference - offset) > TOLERANCE || Math.abs(offset) > MAX_OFFSET) continue
    byDay.set(Math.floor(written / 1000 / DAY), { wallClock: written / 1000, offset })
  }
  return [...byDay.values()].sort((a, b) => a.wallClock - b.wallClock)
}

/** Among those that fit equally well, the first. */
function bestFit(names: readonly string[], samples: readonly Sample[]): Zone | undefined {
  const step = Math.ceil(samples.length / SAMPLES_FOR_GUESS)
  const few = samples.filter((_, index) => index % step === 0)
  let best: { zone: Zone; hits: number } | undefined
  for (const name of names) {
    const zone = findZone(name)
    const hits = few.filter(({ wallClock, offset }) => zone?.offsetAt(wallClock) === offset).length
    if (zone !== undefined && hits > (best?.hits ?? -1)) best = { zone, hits }
    if (hits === few.length) break
  }
  return best?.zone
}

function nearest(samples: readonly Sample[], wallClock: number): Sample | undefined {
  const next = samples.findIndex((sample) => sample.wallClock >= wallClock)
  const around = next === -1 ? samples.slice(-1) : samples.slice(Math.max(next - 1, 0), next + 1)
  return around.sort((a, b) => Math.abs(a.wallClock - wallClock) - Math.abs(b.wallClock - wallClock))[0]
}

/** The zone knows summer time. The items know the years in which the server ran in another zone. */
function combine(zone: Zone, samples: readonly Sample[]): OffsetAt {
  const known = new Map<number, number>()
  const work = (wallClock: number): number => {
    const sample = nearest(samples, wallClock)
    return sample === undefined || zone.offsetAt(sample.wallClock) === sample.offset
      ? zone.offsetAt(wallClock)
      : sample.offset
  }
  return (wallClock) => {
    const quarter = Math.floor(wallClock / QUARTER_HOUR)
    if (!known.has(quarter)) known.set(quarter, work(quarter * QUARTER_HOUR))
    return known.get(quarter) ?? 0
  }
}

export function checkTimeZone(name: string | undefined): void {
  if (name !== undefined && findZone(name) === undefined) {
    throw new OperatorError('--time-zone must be a name such as Europe/Berlin, or UTC.')
  }
}

/** Makes the source read its datetimes right. `hints` are the TZ lines that were found. Returns what the report should say. */
export function applyTimeZone(source: OfficialTables, given: string | undefined, hints: readonly string[]): string[] {
  const chosen = given === undefined ? undefined : findZone(given)
  if (chosen !== undefined) {
    source.offsetAt = combine(chosen, [])
    return []
  }
  const samples = takeSamples(source)
  if (samples.length === 0) return []
  const shifted = samples.filter(({ offset }) => offset !== 0)
  const zone =
    shifted.length === 0
      ? bestFit([...hints, 'UTC'], samples)
      : bestFit([...hints, ...Intl.supportedValuesOf('timeZone')], shifted)
  if (zone === undefined || /^(Etc\/)?UTC$/.test(zone.name)) return []
  source.offsetAt = combine(zone, samples)
  const how = hints.includes(zone.name) ? 'as TZ says' : 'which fits its items'
  return [`The old server's times are read in the time zone ${zone.name}, ${how}. --time-zone names another.`]
}
