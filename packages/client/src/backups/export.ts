import type { Notebook } from '../notebook/notebook'

/** The encrypted backup format of the official apps. The account's password opens it. */
export function exportBackup(notebook: Notebook): string {
  const { version, keyParams } = notebook.keyring.rootKeys[0]
  return JSON.stringify({ version, items: notebook.payloads(), keyParams }, undefined, 2)
}
