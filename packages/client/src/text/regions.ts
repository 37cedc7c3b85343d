import { findHunks, type Effort, type Hunk } from './hunks'

export type Versions<Text> = Record<'base' | 'ours' | 'theirs', Text>

/** A stretch of the base, with what each side has done to it. */
export interface Region {
  start: number
  end: number
  ours: Hunk[]
  theirs: Hunk[]
}

/** Whether two hunks of different sides, the second beginning where the first ends, must be judged together. */
export type Touch = (first: Hunk, second: Hunk) => boolean

export function isInsertion({ start, end }: Hunk): boolean {
  return start === end
}

export function isDeletion({ inserted }: Hunk): boolean {
  return inserted.length === 0
}

export function findRegions({ base, ours, theirs }: Versions<string[]>, touch: Touch, effort: Effort): Region[] {
  return groupHunks({ theirs: findHunks(base, theirs, effort), ours: findHunks(base, ours, effort) }, touch)
}

export function groupHunks({ ours, theirs }: Pick<Region, 'ours' | 'theirs'>, touch: Touch): Region[] {
  const changes = [
    ...theirs.map((hunk) => ({ hunk, side: 'theirs' as const })),
    ...ours.map((hunk) => ({ hunk, side: 'ours' as const })),
  ].sort((a, b) => a.hunk.start - b.hunk.start || a.hunk.end - b.hunk.end)

  const regions: Region[] = []
  for (const { hunk, side } of changes) {
    let region = regions.at(-1)
    const other = region?.[side === 'ours' ? 'theirs' : 'ours'].at(-1)
    const touches = other?.end === hunk.start && touch(other, hunk)
    if (region === undefined || (hunk.start >= region.end && !touches)) {
      region = { start: hunk.start, end: hunk.end, ours: [], theirs: [] }
      regions.push(region)
    }
    region.end = Math.max(region.end, hunk.end)
    region[side].push(hunk)
  }
  return regions
}

function applyHunks(base: readonly string[], { start, end }: Region, hunks: readonly Hunk[]): string {
  let text = ''
  let at = start
  for (const hunk of hunks) {
    text += base.slice(at, hunk.start).join('') + hunk.inserted.join('')
    at = hunk.end
  }
  return text + base.slice(at, end).join('')
}

/** `settle` decides a region that both sides have changed, and differently. Undefined if it cannot. */
export function mergeRegions(
  base: readonly string[],
  regions: readonly Region[],
  settle: (region: Region, texts: Versions<string>) => string | undefined,
): string | undefined {
  function resolve(region: Region): string | undefined {
    const ours = applyHunks(base, region, region.ours)
    const theirs = applyHunks(base, region, region.theirs)
    if (region.ours.length === 0 || ours === theirs) return theirs
    if (region.theirs.length === 0) return ours
    if ([...region.ours, ...region.theirs].every(isDeletion)) return ''
    return settle(region, { base: applyHunks(base, region, []), ours, theirs })
  }

  let merged = ''
  let at = 0
  for (const region of regions) {
    const text = resolve(region)
    if (text === undefined) return undefined
    merged += base.slice(at, region.start).join('') + text
    at = region.end
  }
  return merged + base.slice(at).join('')
}
