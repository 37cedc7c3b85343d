import { OperatorError } from '@notewarden/platform'
import { z } from 'zod'

/** Raise it only for a change that older releases would misread, and keep reading every earlier version. */
export const FORMAT_VERSION = 1

export const HEADER_ENTRY = 'notewarden.json'
export const MANIFEST_ENTRY = 'manifest.json'
export const TABLE_ENTRY = /^tables\/([a-z_]+)\/\d+\.json$/
export const PART_PREFIX = 'files/'

/** Follows the tar archive, where tar ignores it, and covers its headers and padding too. */
export const TRAILER_PREFIX = 'notewarden-sha256:'
export const TRAILER_BYTES = TRAILER_PREFIX.length + 64

const partKeySchema = z.string().regex(/^[0-9a-f-]{36}\/[0-9a-f-]{36}$/)

export const headerSchema = z.object({
  format: z.literal(FORMAT_VERSION),
  release: z.string(),
  createdAt: z.iso.datetime(),
  /** The tables are as these migrations leave them. */
  migrations: z.array(z.string()),
  /** Those that were generated. One that the operator configured stays out. */
  secrets: z.record(z.string(), z.string().regex(/^[0-9a-f]{64}$/)),
  keyFingerprint: z.string(),
})
export type Header = z.infer<typeof headerSchema>

export const storedPartSchema = z.object({ key: partKeySchema, size: z.int(), sha256: z.string() })
export type StoredPart = z.infer<typeof storedPartSchema>

export const manifestSchema = z.object({
  format: z.literal(FORMAT_VERSION),
  rows: z.record(z.string(), z.int()),
  /** The SHA-256 of every earlier entry, by its name. */
  checksums: z.record(z.string(), z.string()),
  /** A snapshot's parts, which lie in the folder `attachments` beside it. */
  sharedParts: z.array(storedPartSchema),
  /** Parts that the database names but the store did not have. */
  missingParts: z.array(z.string()),
  /** Parts of which a snapshot has no copy, because they are in a bucket or did not fit. The store may still have them. */
  uncopiedParts: z.array(storedPartSchema.partial({ sha256: true })).default([]),
  /** Parts whose bytes in the store did not match their checksum when they were saved. */
  damagedParts: z.array(z.string()).default([]),
})
export type Manifest = z.infer<typeof manifestSchema>

export const tablePieceSchema = z.object({
  columns: z.array(z.string().regex(/^[a-z_][a-z0-9_]*$/)),
  rows: z.array(z.array(z.union([z.string(), z.number(), z.null()]))),
})

export function partKeyOf(entryName: string): string | undefined {
  return entryName.startsWith(PART_PREFIX) ? partKeySchema.parse(entryName.slice(PART_PREFIX.length)) : undefined
}

export class Damaged extends OperatorError {
  constructor(detail: string) {
    super(`The backup is damaged or cut short (${detail}). Use another copy.`)
  }
}

export function newerBackup(): OperatorError {
  return new OperatorError('The backup comes from a newer release of Notewarden. Update this one first.')
}
