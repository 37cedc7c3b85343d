// What a package says of itself. Authors fill in little, so most of it has a default.
import { BadRequest } from '@notewarden/platform'
import { manifestSchema, type Manifest } from '@notewarden/protocol'
import type { z } from 'zod'

const IDENTIFIER = /^[a-z0-9]([\w.-]{0,98}[a-z0-9])?$/i
/** The official apps refuse an address that holds one of their own identifiers, wherever in it. */
const VENDORS = /(org|com)\.standardnotes(\.|$)/i
/** An editor may write a note's app data under its identifier, and this is where our own app keeps its part. */
const OURS = 'org.notewarden'
const VERSION = /^\d{1,9}(\.\d{1,9}){0,3}([-+][\w.+-]{1,50})?$/
const USUAL_ENTRIES = ['index.html', 'dist/index.html', 'build/index.html', 'dist/dist.css', 'index.css', 'theme.css']

export type Fields = Record<string, unknown>

export interface Facts {
  /** The manifest, but for its addresses. */
  declared: Omit<Manifest, 'url' | 'download_url' | 'latest_url'>
  /** The page, or a theme's stylesheet. */
  entry: string
  /** Its name on npm. */
  packageName: string
}

export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : {}
}

/** For a message. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > 120 ? `${name.slice(0, 120)}…` : name)
}

function lineOf(value: unknown, maxLength: number): string | undefined {
  if (typeof value !== 'string') return undefined
  return (
    value
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, maxLength)
      .toWellFormed() || undefined
  )
}

/** What does not fit is left out, since no app needs it. */
function ifValid<Value>(schema: z.ZodType<Value>, value: unknown): Value | undefined {
  return schema.safeParse(value).data
}

/** A browser numbers a second download, and a release often has its version in its name. */
function identifierInName(fileName: string, version: string): string {
  const name = fileName.replace(/\.zip$/i, '').replace(/ ?\(\d+\)$/, '')
  const [suffix = '', numbers = ''] = /[-_. ]v?(\d+\.\d.*)$/.exec(name) ?? []
  return suffix !== '' && version.startsWith(numbers) ? name.slice(0, -suffix.length) : name
}

function checkIdentifier(identifier: string): string {
  if (VENDORS.test(identifier) || identifier.toLowerCase() === OURS) {
    throw new BadRequest(
      `The identifier ${quoted(identifier)} is reserved for an app's own features, and is not hosted.`,
    )
  }
  if (IDENTIFIER.test(identifier) && !identifier.includes('..')) return identifier
  throw new BadRequest(
    `${quoted(identifier)} is no identifier. Set "sn.identifier" in package.json to up to 100 letters, digits, dots and dashes, such as com.example.editor.`,
  )
}

function entryOf({ main: declared, area, content_type }: Fields, npmMain: unknown, paths: ReadonlySet<string>): string {
  const fitting = area === 'themes' || content_type === 'SN|Theme' ? /\.css$/i : /\.(html?|css)$/i
  const tidy = (path: unknown): string => (typeof path === 'string' ? path.replace(/^\.?\//, '') : '')
  const candidates = declared === undefined ? ['index.html', tidy(npmMain), ...USUAL_ENTRIES] : [tidy(declared)]
  const entry = candidates.find((path) => paths.has(path) && fitting.test(path))
  if (entry === undefined) {
    throw new BadRequest(
      declared === undefined
        ? 'The package has no index.html or usual stylesheet. Name its page or stylesheet as "sn.main" in package.json.'
        : `"sn.main" names ${quoted(tidy(declared))}, which is no page or stylesheet in the package. Is it built?`,
    )
  }
  if (VENDORS.test(entry)) throw new BadRequest(`The path ${quoted(entry)} holds a reserved identifier.`)
  return entry
}

function kindOf(declared: Fields, entry: string): Pick<Manifest, 'content_type' | 'area'> {
  const isStylesheet = /\.css$/i.test(entry)
  const area = declared.area ?? (declared.content_type === 'SN|Theme' || isStylesheet ? 'themes' : 'editor-editor')
  if (area === 'themes' && isStylesheet) return { content_type: 'SN|Theme', area }
  if ((area === 'editor-editor' || area === 'editor-stack') && !isStylesheet) {
    return { content_type: 'SN|Component', area }
  }
  throw new BadRequest(
    `No app runs ${quoted(entry)} in the area ${quoted(lineOf(area, 50) ?? '')}. An editor needs a page, and a theme a stylesheet.`,
  )
}

/** `manifest` is the author's own, where the package has one. Its addresses are not used. */
export function readFacts(npm: Fields, manifest: Fields, paths: ReadonlySet<string>, fileName: string): Facts {
  const declared = { ...manifest, ...fieldsOf(npm.sn) }
  const version = lineOf(npm.version, 100) ?? ''
  if (!VERSION.test(version)) throw new BadRequest('package.json needs a "version" such as "1.0.0".')
  const named = lineOf(declared.identifier ?? npm.identifier, 200)
  const identifier = checkIdentifier(named ?? identifierInName(fileName, version))
  const entry = entryOf(declared, npm.main, paths)
  const packageName = lineOf(npm.name, 214) ?? ''
  const { note_type, file_type, layerable, dock_icon } = manifestSchema.shape
  const described = {
    identifier,
    name: lineOf(declared.name, 100) ?? lineOf(packageName.replace(/^@.*\//, ''), 100) ?? identifier,
    version,
    ...kindOf(declared, entry),
    description: lineOf(declared.description ?? npm.description, 500),
    note_type: ifValid(note_type, declared.note_type),
    file_type: ifValid(file_type, declared.file_type),
    layerable: ifValid(layerable, declared.layerable),
    dock_icon: ifValid(dock_icon, declared.dock_icon),
  }
  return { declared: described, entry, packageName }
}

function partsOf(version: string): { numbers: number[]; preRelease?: string } {
  const [, numbers = '', preRelease] = /^([\d.]+)(?:-([^+]+))?/.exec(version) ?? []
  return { numbers: numbers.split('.').map(Number), preRelease }
}

export function isOlder(version: string, than: string): boolean {
  const ours = partsOf(version)
  const theirs = partsOf(than)
  const difference = [0, 1, 2, 3]
    .map((place) => (ours.numbers[place] ?? 0) - (theirs.numbers[place] ?? 0))
    .find(Boolean)
  if (difference !== undefined) return difference < 0
  if (ours.preRelease === undefined || theirs.preRelease === undefined) return ours.preRelease !== undefined
  return ours.preRelease.localeCompare(theirs.preRelease, 'en', { numeric: true }) < 0
}
