import { z } from 'zod'
import { formatSize } from './byte-sizes'

const MIB = 1024 * 1024

export const EXTENSION_LIMITS = {
  extensions: 100,
  zipBytes: 50 * MIB,
  unpackedBytes: 150 * MIB,
  fileBytes: 25 * MIB,
  files: 5000,
  pathLength: 255,
  allowedHosts: 20,
}

/** Among an extension's allowed hosts. It also lets links open, since a new tab can go anywhere. */
export const ANY_HOST = '*'

/** What an app installs. */
export const manifestSchema = z.object({
  identifier: z.string(),
  name: z.string(),
  version: z.string(),
  content_type: z.enum(['SN|Component', 'SN|Theme']),
  area: z.enum(['editor-editor', 'editor-stack', 'themes']),
  url: z.string(),
  download_url: z.string(),
  latest_url: z.string(),
  description: z.string().optional(),
  note_type: z.enum(['markdown', 'code', 'task', 'rich-text', 'spreadsheet', 'authentication']).optional(),
  file_type: z.enum(['txt', 'md', 'html', 'json']).optional(),
  layerable: z.boolean().optional(),
  dock_icon: z
    .object({
      type: z.literal('circle'),
      background_color: z.string().max(50),
      foreground_color: z.string().max(50),
      border_color: z.string().max(50),
    })
    .optional(),
})
export type Manifest = z.infer<typeof manifestSchema>

export const hostedExtensionSchema = z.object({
  manifest: manifestSchema,
  allowedHosts: z.array(z.string()),
  files: z.int(),
  bytes: z.int(),
  addedAt: z.string(),
})
export type HostedExtension = z.infer<typeof hostedExtensionSchema>

export const extensionListSchema = z.object({ extensions: z.array(hostedExtensionSchema) })
export type ExtensionList = z.infer<typeof extensionListSchema>

export const addedExtensionSchema = z.object({
  extension: hostedExtensionSchema,
  replacedVersion: z.string().nullable(),
})
export type AddedExtension = z.infer<typeof addedExtensionSchema>

export const EXTENSION_KINDS = { 'editor-editor': 'editor', 'editor-stack': 'panel', themes: 'theme' } as const

/** What is never published of a package: a hidden file may hold a secret. */
export function isHiddenInPackage(path: string): boolean {
  return /(^|\/)(\.(?!\.?(\/|$))|__MACOSX\/|Thumbs\.db$)/.test(path)
}

/** Also left out where the package is a folder, which is then someone's working copy. */
export function isLeftOutOfFolder(path: string): boolean {
  return isHiddenInPackage(path) || /^node_modules(\/|$)/.test(path)
}

/** Of a file of this size, with which a package has so many files and bytes: the limit that it is past, if any. */
export function excessInPackage({
  size,
  files,
  bytes,
}: Record<'size' | 'files' | 'bytes', number>): string | undefined {
  const { fileBytes, unpackedBytes } = EXTENSION_LIMITS
  if (files > EXTENSION_LIMITS.files) return `is past the limit of ${EXTENSION_LIMITS.files} files`
  if (size > fileBytes) return `is larger than the limit of ${formatSize(fileBytes)} for a file`
  return bytes > unpackedBytes ? `takes it past the limit of ${formatSize(unpackedBytes)} unpacked` : undefined
}

export function describeAddition({ extension: { manifest }, replacedVersion }: AddedExtension): string {
  const { name, version, area } = manifest
  if (replacedVersion === null) return `Added the ${EXTENSION_KINDS[area]} ${name} ${version}.`
  return replacedVersion === version
    ? `Replaced the files of ${name} ${version}. The desktop apps keep their copy until the version is higher.`
    : `Updated ${name} from ${replacedVersion} to ${version}. The desktop apps will fetch it.`
}

export function describeReach(allowedHosts: readonly string[]): string {
  if (allowedHosts.includes(ANY_HOST)) return 'any host'
  return allowedHosts.join(', ') || 'no other host'
}
