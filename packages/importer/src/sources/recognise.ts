import { GIVE_A_SOURCE, DUMP_AGAIN, Refusal } from './refusal'

const UNPACK = 'Unpack it, and give the folder or the dump in it.'
const RESTORE = 'Use the restore command for it.'
const IN_THE_APP = 'Import it in the app, under Preferences, Backups.'

const OTHER_FILES: [sign: RegExp, verdict: string][] = [
  [/^(\xef\xbb\xbf)?\s*$/, `is empty. ${DUMP_AGAIN}`],
  [/^notewarden-sealed/, `is a Notewarden backup. ${RESTORE}`],
  [/^notewarden\.json\0/, `is a Notewarden backup. ${RESTORE}`],
  [/^[^]{257}ustar/, `is a tar archive. ${UNPACK}`],
  [/^PK[^]{28}[^]{0,200}Standard Notes Backup/, `is a backup made by an app. ${IN_THE_APP}`],
  [/^PK[^ -~]{2}/, `is a zip archive. ${UNPACK}`],
  [/^(BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!)/, `is compressed with something other than gzip. ${UNPACK}`],
  [/^SQLite format 3/, `is a compressed or piped SQLite file. Give the file itself, with its -wal file beside it.`],
  [/^\x37\x7f[^][\x82\x83]/, 'is only the -wal file of a SQLite database. Give the folder that holds it.'],
  [/^PGDMP|^-- PostgreSQL database (cluster )?dump/m, `is a PostgreSQL dump. ${GIVE_A_SOURCE}`],
  [/^PRAGMA foreign_keys/, 'is a text dump of a SQLite database. Give the SQLite file itself.'],
  [/^(\xef\xbb\xbf)?\s*\{[^]*"(items|keyParams|auth_params)"/, `is a backup made by an app. ${IN_THE_APP}`],
  [/^(\xef\xbb\xbf)?\s*(\{|\[\s*[{"])/, `seems to be JSON, not a database dump. ${GIVE_A_SOURCE}`],
  [/^\s*<\?xml[^]*<mysqldump/, 'is a dump in XML. Make the dump again without --xml.'],
  [/^\s*<[!?a-z]/i, `seems to be a web page or XML, not a database dump. ${GIVE_A_SOURCE}`],
]

export function isSqlite(head: Buffer): boolean {
  return head.toString('latin1', 0, 16) === 'SQLite format 3\0'
}

export function looksLikeDump(head: Buffer): boolean {
  return /-- (MySQL|MariaDB) dump|^(\/\*M?!\d{5}|CREATE TABLE|(INSERT|REPLACE) .*INTO)/m.test(head.toString('latin1'))
}

/** Says what a file is, if its first bytes show that it is no MySQL dump. */
export function refuseOtherFiles(head: Buffer): void {
  const text = head.toString('latin1')
  const verdict = OTHER_FILES.find(([sign]) => sign.test(text))?.[1]
  if (verdict !== undefined) throw new Refusal(verdict)
  if (head.includes(0) && !looksLikeDump(head)) throw new Refusal(`is neither a database nor a dump. ${GIVE_A_SOURCE}`)
}
