import { Effort, sharedEnds, type Hunk } from './hunks'
import { differOnlyInSpaces, pairLines } from './pair-lines'
import { findRegions, groupHunks, isDeletion, isInsertion, mergeRegions, type Region, type Versions } from './regions'
import { isSeparator, linesOf, wordsOf } from './tokens'

const MAX_CHARACTERS = 2_000_000

function mapVersions<From, To>({ base, ours, theirs }: Versions<From>, change: (version: From) => To): Versions<To> {
  return { base: change(base), ours: change(ours), theirs: change(theirs) }
}

/** An insertion belongs to the word beside it, unless a space or a sign keeps them apart. */
function wordsTouch(first: Hunk, second: Hunk): boolean {
  if (isInsertion(first)) return isInsertion(second) || isDeletion(second) || !isSeparator(first.inserted.at(-1))
  return isInsertion(second) && (isDeletion(first) || !isSeparator(second.inserted[0]))
}

/** Both made the same change, and one went on from there. */
function settleWords({ ours: [ours, ...moreOfOurs], theirs: [theirs, ...moreOfTheirs] }: Region): string | undefined {
  if (ours === undefined || theirs === undefined || moreOfOurs.length + moreOfTheirs.length > 0) return undefined
  if (ours.start !== theirs.start || ours.end !== theirs.end || isDeletion(ours) || isDeletion(theirs)) return undefined
  const { head, tail } = sharedEnds(ours.inserted, theirs.inserted)
  const shorter = Math.min(ours.inserted.length, theirs.inserted.length)
  if (head !== shorter && tail !== shorter) return undefined
  return (ours.inserted.length > shorter ? ours : theirs).inserted.join('')
}

function mergeWords(texts: Versions<string>, effort: Effort): string | undefined {
  if (!effort.allowsWordsOf(texts.base, texts.ours, texts.theirs)) return undefined
  const words = mapVersions(texts, wordsOf)
  return mergeRegions(words.base, findRegions(words, wordsTouch, effort), settleWords)
}

function shareALine(a: readonly string[], b: readonly string[]): boolean {
  const lines = new Set(a)
  return b.some((line) => line.trim() !== '' && lines.has(line))
}

function linesTouch(first: Hunk, second: Hunk): boolean {
  return (isInsertion(first) && isInsertion(second)) || shareALine(first.inserted, second.inserted)
}

function holdsInOrder(lines: readonly string[], part: readonly string[]): boolean {
  let found = 0
  for (const line of lines) if (line === part[found]) found++
  return found === part.length
}

/** New lines in one place, as at the end of a list, all stay. An equal line under another heading is another line. */
function joinNewLines(ours: string[], theirs: string[]): string {
  if (holdsInOrder(ours, theirs)) return ours.join('')
  if (holdsInOrder(theirs, ours)) return theirs.join('')
  return [...theirs, ...ours.slice(sharedEnds(ours, theirs).head)].join('')
}

function settleLines(texts: Versions<string>, effort: Effort): string | undefined {
  const lines = mapVersions(texts, linesOf)
  if (texts.base === '') return joinNewLines(lines.ours, lines.theirs)
  const isOneLine = Object.values(lines).every(({ length }) => length === 1)
  const isOnlyWrapped = [texts.ours, texts.theirs].some((text) => differOnlyInSpaces(texts.base, text))
  return isOneLine || isOnlyWrapped ? mergeWords(texts, effort) : undefined
}

/** A last line without an end would otherwise count as changed when a line is added after it. */
function withLastLineEnded(text: string): string[] {
  return linesOf(`${text}\n`)
}

function isContested({ ours, theirs }: Region): boolean {
  return ours.length > 0 && theirs.length > 0
}

function mergeLines(texts: Versions<string>): string | undefined {
  const effort = new Effort()
  const lines = mapVersions(texts, withLastLineEnded)
  const paired = (hunks: Hunk[]): Hunk[] => hunks.flatMap((hunk) => pairLines(hunk, lines.base, effort))
  const regions = findRegions(lines, linesTouch, effort).flatMap((region) =>
    isContested(region) ? groupHunks({ ours: paired(region.ours), theirs: paired(region.theirs) }, linesTouch) : region,
  )
  const merged = mergeRegions(lines.base, regions, (_region, ofRegion) => settleLines(ofRegion, effort))
  return merged?.replace(/\n$/, '')
}

/** Undefined for a text of one line, and `mixed` for one with both kinds. */
function lineEndOf(text: string): '\n' | '\r\n' | 'mixed' | undefined {
  const hasBare = /(?<!\r)\n/.test(text)
  if (!text.includes('\r\n')) return hasBare ? '\n' : undefined
  return hasBare ? 'mixed' : '\r\n'
}

/**
 * Merges two texts that were made from one, by lines and then by words. Undefined where both changed the same words,
 * where one deleted what the other edited, and where finding out would take too long.
 */
export function mergeText(base: string, ours: string, theirs: string): string | undefined {
  if (ours === base || ours === theirs) return theirs
  if (theirs === base) return ours
  if (Math.max(base.length, ours.length, theirs.length) > MAX_CHARACTERS) return undefined
  const texts = { base, ours, theirs }
  const ends = mapVersions(texts, lineEndOf)
  if (Object.values(ends).includes('mixed')) return mergeLines(texts)
  // An editor that changes every line end has not changed every line.
  const end = [ends.theirs, ends.ours].find((each) => each !== undefined && each !== ends.base) ?? ends.base ?? '\n'
  return mergeLines(mapVersions(texts, (text) => text.replaceAll('\r\n', '\n')))?.replaceAll('\n', end)
}

export function changeTheSameLines(base: string, ours: string, theirs: string): boolean {
  const regions = findRegions(mapVersions({ base, ours, theirs }, withLastLineEnded), linesTouch, new Effort())
  return regions.some(isContested)
}
