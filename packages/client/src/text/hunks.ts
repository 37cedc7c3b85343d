import { diffIndices } from 'node-diff3'

/** A range this small is compared token by token. A larger one is first cut at a token that both sides have once. */
const MAX_DIRECT_PAIRS = 40_000
const MAX_STEPS = 6_000_000
/** What looking for such a token costs, beside one comparison. */
const STEPS_PER_COUNTED_TOKEN = 10
/** The library makes an object for each pair of equal tokens. */
const STEPS_PER_EQUAL_PAIR = 10
const MAX_WORD_CHARACTERS = 300_000

/** The tokens of the old text from `start` up to `end` give way to `inserted`. */
export interface Hunk {
  start: number
  end: number
  inserted: string[]
}

/** Bounds the work on one pair or trio of texts, so that a page never freezes. Beyond it, answers get coarse. */
export class Effort {
  private steps = MAX_STEPS
  private characters = MAX_WORD_CHARACTERS

  allows(steps: number): boolean {
    if (steps > this.steps) return false
    this.steps -= steps
    return true
  }

  allowsWordsOf(...texts: string[]): boolean {
    const characters = texts.reduce((sum, { length }) => sum + length, 0)
    if (characters > this.characters) return false
    this.characters -= characters
    return true
  }
}

export function sharedEnds(a: readonly string[], b: readonly string[]): { head: number; tail: number } {
  const shorter = Math.min(a.length, b.length)
  let head = 0
  let tail = 0
  while (head < shorter && a[head] === b[head]) head++
  while (tail < shorter - head && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++
  return { head, tail }
}

/** A token that is there twice has the place -1. */
function placesOf(tokens: readonly string[]): Map<string, number> {
  const places = new Map<string, number>()
  for (const [index, token] of tokens.entries()) places.set(token, places.has(token) ? -1 : index)
  return places
}

function findAnchor(before: readonly string[], after: readonly string[]): [number, number] | undefined {
  const placesAfter = placesOf(after)
  const distance = (index: number): number => Math.abs(index - before.length / 2)
  let best: [number, number] | undefined
  for (const [token, index] of placesOf(before)) {
    const other = placesAfter.get(token) ?? -1
    // A line that has moved by itself has another neighbour.
    if (index === -1 || other === -1 || before[index + 1] !== after[other + 1]) continue
    if (best === undefined || distance(index) < distance(best[0])) best = [index, other]
  }
  return best
}

function countEqualPairs(before: readonly string[], after: readonly string[]): number {
  const counts = new Map<string, number>()
  for (const token of before) counts.set(token, (counts.get(token) ?? 0) + 1)
  return after.reduce((sum, token) => sum + (counts.get(token) ?? 0), 0)
}

function compareDirectly(before: string[], after: string[], offset: number): Hunk[] {
  // The library uses tokens as an object's keys, which a word such as "constructor" must not be.
  const asKeys = (tokens: string[]): string[] => tokens.map((token) => `:${token}`)
  return diffIndices(asKeys(before), asKeys(after)).map(({ buffer1: [start, length], buffer2: [from, count] }) => ({
    start: offset + start,
    end: offset + start + length,
    inserted: after.slice(from, from + count),
  }))
}

function compare(wholeBefore: string[], wholeAfter: string[], offset: number, effort: Effort): Hunk[] {
  const { head, tail } = sharedEnds(wholeBefore, wholeAfter)
  const before = wholeBefore.slice(head, wholeBefore.length - tail)
  const after = wholeAfter.slice(head, wholeAfter.length - tail)
  const start = offset + head
  const pairs = before.length * after.length
  if (before.length + after.length === 0) return []

  const mayCut = pairs > MAX_DIRECT_PAIRS && effort.allows((before.length + after.length) * STEPS_PER_COUNTED_TOKEN)
  const anchor = mayCut ? findAnchor(before, after) : undefined
  if (anchor !== undefined) {
    const [inBefore, inAfter] = anchor
    return [
      ...compare(before.slice(0, inBefore), after.slice(0, inAfter), start, effort),
      ...compare(before.slice(inBefore + 1), after.slice(inAfter + 1), start + inBefore + 1, effort),
    ]
  }
  const mayCompare =
    pairs > 0 && effort.allows(pairs) && effort.allows(countEqualPairs(before, after) * STEPS_PER_EQUAL_PAIR)
  if (mayCompare) return compareDirectly(before, after, start)
  return [{ start, end: start + before.length, inserted: after }]
}

/** Beside equal tokens, an insertion or a deletion fits in several places. The last makes one change look alike on both sides. */
function slideDown({ start, end, inserted }: Hunk, before: readonly string[], limit: number): Hunk {
  if (start !== end && inserted.length > 0) return { start, end, inserted }
  const passing = (shift: number): string | undefined =>
    start === end ? inserted[shift % inserted.length] : before[start + shift]
  let shift = 0
  while (end + shift < limit && before[end + shift] === passing(shift)) shift++
  const turn = shift % Math.max(inserted.length, 1)
  return { start: start + shift, end: end + shift, inserted: [...inserted.slice(turn), ...inserted.slice(0, turn)] }
}

/** In order, with an unchanged token between any two. */
export function findHunks(before: string[], after: string[], effort: Effort): Hunk[] {
  const hunks = compare(before, after, 0, effort)
  return hunks.map((hunk, index) => slideDown(hunk, before, (hunks[index + 1]?.start ?? before.length + 1) - 1))
}
