import { NotFound, toIsoMillis, type Entity, type Reader } from '@notewarden/platform'
import type { HostedExtension, Manifest } from '@notewarden/protocol'
import type { Facts } from './facts'

export interface ExtensionRow {
  /** In lower case, because a desktop app unpacks it into a folder of this name. */
  folded_identifier: string
  package_uuid: string
  files: number
  bytes: number
  added_at: number
  /** This and the two lists are JSON. */
  facts: string
  allowed_hosts: string
  /** Where earlier versions had their page. An app keeps the address that it installed. */
  earlier_entries: string
}

export const extensionEntity: Entity<ExtensionRow> = {
  table: 'extensions',
  primaryKey: ['folded_identifier'],
  columns: {
    folded_identifier: 'name',
    package_uuid: 'uuid',
    files: 'integer',
    bytes: 'integer',
    added_at: 'integer',
    facts: 'text',
    allowed_hosts: 'text',
    earlier_entries: 'text',
  },
}

export function factsOf(row: ExtensionRow): Facts {
  return JSON.parse(row.facts) as Facts
}

export function listIn(json: string): string[] {
  return JSON.parse(json) as string[]
}

export function findExtension(reader: Reader, identifier: string, lock = ''): Promise<ExtensionRow | undefined> {
  return reader.get(`SELECT * FROM extensions WHERE folded_identifier = ? ${lock}`, [identifier.toLowerCase()])
}

export async function requireExtension(reader: Reader, identifier: string, lock = ''): Promise<ExtensionRow> {
  const row = await findExtension(reader, identifier, lock)
  if (row === undefined) throw new NotFound('This server hosts no extension with that identifier.')
  return row
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/')
}

export function toManifest(row: ExtensionRow, publicUrl: string): Manifest {
  const { declared, entry } = factsOf(row)
  const folder = `${publicUrl}/extensions/${declared.identifier}`
  return {
    ...declared,
    url: `${folder}/${encodePath(entry)}`,
    download_url: `${folder}/${declared.identifier}.zip`,
    latest_url: `${folder}/manifest.json`,
  }
}

export function toHosted(row: ExtensionRow, publicUrl: string): HostedExtension {
  return {
    manifest: toManifest(row, publicUrl),
    allowedHosts: listIn(row.allowed_hosts),
    files: row.files,
    bytes: row.bytes,
    addedAt: toIsoMillis(row.added_at),
  }
}

export async function listExtensions(reader: Reader, publicUrl: string): Promise<HostedExtension[]> {
  const rows = await reader.all<ExtensionRow>('SELECT * FROM extensions ORDER BY folded_identifier')
  return rows.map((row) => toHosted(row, publicUrl))
}
