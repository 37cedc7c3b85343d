import { collect, type FrozenView, type StoredRow } from '@notewarden/platform'
import { NO_PROGRESS, printable } from '@notewarden/platform/operator'
import { readArchive, type BackupFile } from './archive-reader'
import { fileUuidOf } from './attachments'
import { TABLE_ENTRY } from './format'
import { rowsOfPiece } from './tables'

const TABLES = ['files', 'vaults', 'users'] as const

type Rows = Record<(typeof TABLES)[number], StoredRow[]>

/** A line for each file that these parts belong to. The server knows a file only by the identifier that its app chose. */
function describe(partKeys: Iterable<string>, { files, vaults, users }: Rows): string[] {
  const wanted = new Set<unknown>([...partKeys].map(fileUuidOf))
  const vaultOwners = new Map(vaults.map((vault) => [vault.uuid, vault.user_uuid]))
  const names = new Map(users.map((user) => [user.uuid, user.email]))
  return files
    .filter(({ uuid }) => wanted.has(uuid))
    .map(({ uuid, remote_identifier, size, space_uuid }) => {
      const owner = vaultOwners.get(space_uuid) ?? space_uuid
      const vault = vaultOwners.has(space_uuid) ? `, in the vault ${space_uuid}` : ''
      return printable(
        `File ${remote_identifier} of ${names.get(owner) ?? owner}${vault} (${size} bytes, stored as ${uuid})`,
      )
    })
}

export async function describeFilesInBackup(backup: BackupFile, partKeys: readonly string[]): Promise<string[]> {
  if (partKeys.length === 0) return []
  const rows: Rows = { files: [], vaults: [], users: [] }
  await readArchive(backup, NO_PROGRESS, async (entry) => {
    const table = TABLES.find((name) => name === TABLE_ENTRY.exec(entry.name)?.[1])
    if (table === undefined) await entry.skip()
    else rows[table] = rows[table].concat(rowsOfPiece(await entry.json()))
  })
  return describe(partKeys, rows)
}

export async function describeFilesInDatabase(view: FrozenView, partKeys: readonly string[]): Promise<string[]> {
  if (partKeys.length === 0) return []
  const rows: Rows = { files: [], vaults: [], users: [] }
  for (const table of TABLES) rows[table] = await collect(view.rows(`SELECT * FROM ${table}`))
  return describe(partKeys, rows)
}
