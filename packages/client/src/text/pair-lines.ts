import type { Effort, Hunk } from './hunks'
import { isSeparator, wordsOf } from './tokens'

export function differOnlyInSpaces(a: string, b: string): boolean {
  return a.replace(/\s+/g, '') === b.replace(/\s+/g, '')
}

function vocabularyOf(line: string): Set<string> {
  return new Set(wordsOf(line.toLowerCase()).filter((word) => !isSeparator(word)))
}

function likeness(a: Set<string>, b: Set<string>): number {
  const shared = [...a].filter((word) => b.has(word)).length
  return shared === 0 ? 0 : shared / (a.size + b.size)
}

/** -1 if none is alike, or if two are equally so. */
function indexOfMostAlike(line: Set<string>, candidates: readonly Set<string>[]): number {
  const scores = candidates.map((candidate) => likeness(line, candidate))
  const best = scores.reduce((a, b) => Math.max(a, b), 0)
  return best > 0 && scores.indexOf(best) === scores.lastIndexOf(best) ? scores.indexOf(best) : -1
}

/**
 * Splits a change of several lines into the lines that were edited, and what was removed or added between them. An old
 * and a new line are one if each is the most like the other. Without that, an edit could land on a neighbouring line.
 */
export function pairLines(hunk: Hunk, base: readonly string[], effort: Effort): Hunk[] {
  const { start, end, inserted } = hunk
  const removed = base.slice(start, end)
  const texts = [removed.join(''), inserted.join('')] as const
  if (removed.length * inserted.length <= 1 || differOnlyInSpaces(...texts)) return [hunk]
  const steps = texts[0].length * inserted.length + texts[1].length * removed.length
  if (!effort.allowsWordsOf(...texts) || !effort.allows(steps)) return [hunk]

  const before = removed.map(vocabularyOf)
  const after = inserted.map(vocabularyOf)
  const pieces: Hunk[] = []
  let doneBefore = 0
  let doneAfter = 0
  function cutAt(inBefore: number, inAfter: number): void {
    if (inBefore === doneBefore && inAfter === doneAfter) return
    pieces.push({ start: start + doneBefore, end: start + inBefore, inserted: inserted.slice(doneAfter, inAfter) })
    doneBefore = inBefore
    doneAfter = inAfter
  }
  for (const [inBefore, line] of before.entries()) {
    const inAfter = indexOfMostAlike(line, after)
    const partner = after[inAfter]
    if (partner === undefined || inAfter < doneAfter || indexOfMostAlike(partner, before) !== inBefore) continue
    cutAt(inBefore, inAfter)
    cutAt(inBefore + 1, inAfter + 1)
  }
  cutAt(before.length, after.length)
  return pieces
}
