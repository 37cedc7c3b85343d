import { copyFileSync, mkdirSync, readFileSync, readdirSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { OperatorError } from '@notewarden/platform'
import { scratchFolder } from '@notewarden/testing'
import { openSqliteFile } from '@notewarden/platform/sqlite'
import fc from 'fast-check'
import { NO_PROGRESS } from '@notewarden/platform/operator'
import { OfficialTables } from '../official/rows'
import { readDump } from './dump-reader'
import { parseMysqlUrl } from './mysql-source'
import { stageSource } from './stage'
import { withStaging } from './staging'

const HEADER =
  "-- MySQL dump 10.13  Distrib 8.4.0\n/*!50503 SET NAMES utf8mb4 */;\nSET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ 'a:1,\nb:2';\n"
const TRAILER = '-- Dump completed on 2024-01-01\n'
const ITEMS = `CREATE TABLE \`items\` (
  \`UUID\` varchar(36) NOT NULL COMMENT 'a, (b;',
  \`enc_item_key\` enum('a','b'),
  \`key\` bigint,
  \`raw\` blob,
  PRIMARY KEY (\`uuid\`),
  KEY \`both\` (\`uuid\`,\`key\`)
) ENGINE=InnoDB;
INSERT INTO \`items\` VALUES ('a','it''s \\\\\\'é😀\\n',9007199254740993,_binary 'a\\0'),
('b',NULL,-1,0x00FF);
`
const USERS_SCHEMA = 'CREATE TABLE users (uuid text, email text, encrypted_password text);\n'
const USERS = `${USERS_SCHEMA}LOCK TABLES users WRITE;\nINSERT INTO users VALUES ('u','zoë','x');\nUNLOCK TABLES;\n`
const TRIGGER =
  "DELIMITER ;;\nCREATE PROCEDURE p() BEGIN\nSET @a = 1;\nINSERT INTO users VALUES ('no','no','no');\nEND ;;\nDELIMITER ;\n"
const DUMP = HEADER + ITEMS + TRIGGER + USERS + TRAILER
const WARNING = "mysqldump: Error: 'Access denied; you need the PROCESS privilege' when trying to dump tablespaces\n"
const EXPECTED = {
  users: [{ uuid: 'u', email: 'zoë', encrypted_password: 'x' }],
  items: [
    { uuid: 'a', enc_item_key: "it's \\'é😀\n", key: 9007199254740993n, raw: Buffer.from('a\0') },
    { uuid: 'b', enc_item_key: null, key: -1n, raw: Buffer.from([0, 255]) },
  ],
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le')
const stage = (source: string, progress = NO_PROGRESS) => stageSource(source, scratchFolder(), progress)

function saved(content: string | Buffer) {
  const path = join(scratchFolder(), 'saved')
  writeFileSync(path, content)
  return path
}

function contents(path: string) {
  const handle = openSqliteFile(path).defaultSafeIntegers()
  const [users, items] = ['users', 'items'].map((table) => handle.prepare(`SELECT * FROM ${table}`).all())
  handle.close()
  return { users, items }
}

async function refusalOf(source: string, progress = NO_PROGRESS) {
  const error = await stage(source, progress).catch((thrown: unknown) => thrown)
  expect(error).toBeInstanceOf(OperatorError)
  return (error as Error).message
}

describe('a dump', () => {
  it.each([
    ['as it is', DUMP],
    ['without comments', ITEMS + USERS],
    ['on one line', (ITEMS + USERS).replaceAll('\n', ' ')],
    ['with a byte order mark and CRLF', `\ufeff${DUMP.replaceAll('\n', '\r\n')}`],
    ['with CR alone', DUMP.replaceAll('\n', '\r')],
    [
      'in the latin1 that it declares',
      Buffer.concat([Buffer.from(`${ITEMS}SET NAMES latin1;`), Buffer.from(USERS, 'latin1')]),
    ],
    ['gzipped', gzipSync(DUMP)],
    ['in UTF-16', utf16(`\ufeff${DUMP}`)],
    ['in UTF-16 without a mark', utf16(DUMP)],
    ['in gzipped big-endian UTF-16', gzipSync(utf16(`\ufeff${DUMP}`).swap16())],
    ['with warnings', `${WARNING}Warning: don't\n${ITEMS}${WARNING}${USERS}`],
    [
      'with double quotes, as mysqlpump and mydumper write',
      `${ITEMS}${USERS_SCHEMA}INSERT INTO other VALUES ("a\\";)");\nINSERT INTO \`users\` VALUES\n("u",CONVERT("zoë" USING UTF8MB4),"x");`,
    ],
    [
      "with Adminer's functions and upserts",
      `${ITEMS.replace('0x00FF', "UNHEX('00ff')")}${USERS_SCHEMA}INSERT INTO users VALUES\n('u',\t'zoë',\t'x')\nON DUPLICATE KEY UPDATE uuid = VALUES(uuid), email = VALUES(email);`,
    ],
    [
      'with other spellings of bytes and text',
      `${ITEMS.replace('0x00FF', "_binary X'00FF'")}${USERS_SCHEMA}DELETE FROM users; insert  into users(uuid,email,encrypted_password) values (N'u',_utf8mb4'zoë','x');`,
    ],
    [
      'in a transaction, as phpMyAdmin and Navicat write',
      `/*\n Navicat\n*/\n# Dump\nSET time_zone = "+00:00";\nSTART TRANSACTION;\n${ITEMS}${USERS}ALTER TABLE users\n  ADD PRIMARY KEY (uuid);\nCOMMIT;\n`,
    ],
    ['after a password prompt', `Enter password: ${ITEMS}${USERS}`],
    [
      'split over databases',
      `USE \`sync\`;\n${ITEMS}USE shop;\nCREATE TABLE items (id int);\nINSERT INTO items VALUES (1);\nUSE auth;\n${USERS}`,
    ],
    ['beside our own database', `USE a;\nCREATE TABLE notewarden_migrations (id int);\n${USERS}USE b;\n${DUMP}`],
  ])('is read %s', async (_, dump) => {
    expect(contents((await stage(saved(dump))).sqliteFile)).toEqual(EXPECTED)
  })

  it('is read the same wherever its chunks end', async () => {
    const [bytes, folder] = [Buffer.from(DUMP), scratchFolder()]
    for (let at = 0; at < bytes.length; at++) {
      const path = join(folder, String(at))
      await withStaging(path, (staging) => readDump([bytes.subarray(0, at), bytes.subarray(at)], staging))
      expect(contents(path)).toEqual(EXPECTED)
    }
  })

  it('may hold a value of 16 MB', async () => {
    const dump = `${ITEMS}INSERT INTO items VALUES ('c','${"\\'.".repeat(2 ** 23)}',0,NULL);\n${USERS}`
    const tables = new OfficialTables((await stage(saved(dump))).sqliteFile)
    expect([...tables.rows('items')][2]?.text('enc_item_key') === "'.".repeat(2 ** 23)).toBe(true)
    tables.close()
  })

  it('is called cut short wherever it is cut', async () => {
    for (let length = 20; length < DUMP.indexOf(TRAILER) + 10; length += 3) {
      expect(await refusalOf(saved(DUMP.slice(0, length)))).toMatch('cut short')
    }
  })

  it('is read or refused in words however it is mangled', async () => {
    const insertion = fc.constantFrom('', ...'\'"`\\(),;\n\0.-', '/*', '0x', '_binary ', 'USE ', 'uuid', ITEMS)
    const edits = fc.array(fc.tuple(fc.nat(DUMP.length), fc.nat(12), insertion), { minLength: 1, maxLength: 4 })
    const property = fc.asyncProperty(edits, async (changes) => {
      const dump = changes.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), DUMP)
      await stage(saved(dump)).catch((error: Error) => {
        expect(error).toBeInstanceOf(OperatorError)
        expect(error.message).not.toMatch(/cannot be read|\n/)
      })
    })
    await fc.assert(property, { seed: 6, numRuns: 600 })
  })
})

it.each([
  ['is empty', ''],
  ['is a zip', 'PK\x03\x04'],
  ['is a PostgreSQL dump', '--\n-- PostgreSQL database dump\n--\n'],
  ['made by an app', '{"version":"004","items":[]}'],
  ['is a Notewarden backup', 'notewarden-sealed-1\n'],
  ['is a Notewarden backup', 'notewarden.json\0\0'],
  ['is a Notewarden database', `CREATE TABLE notewarden_migrations (id int);\n${USERS}`],
  ['neither a database nor a dump', '\x89PNG\r\n\0\0'],
  ['not a database dump', 'Dear diary\n'],
  ['an error message and no data', "mysqldump: Got error: 1045: Access denied for user 'a'\n"],
  ['Lost connection', `${ITEMS}${USERS}mysqldump: Error 2013: Lost connection\n`],
  ['not UTF-8', Buffer.from(USERS, 'latin1')],
  ['mixed into its data', DUMP.replace('zoë', 'z-- Retrieving rows...\noë')],
  ['schema only', USERS_SCHEMA],
  ['no `users` table', ITEMS],
  ['no `items` table', USERS],
  ['middle of a table', ITEMS + USERS.replace('UNLOCK TABLES;', '')],
  ['middle of a table', `${ITEMS}${USERS}/*!40000 ALTER TABLE users DISABLE KEYS */;\n`],
  ['COMMIT is missing', `START TRANSACTION;\n${ITEMS}${USERS}`],
  ['Error reading data', `${ITEMS}${USERS}-- Error reading data for table notes.settings: #2006\n`],
  ['gzip data ends early', gzipSync(DUMP).subarray(0, -9)],
  ['without --no-create-info', "INSERT INTO users VALUES ('u');"],
  ['1 values for 3 columns', `${USERS_SCHEMA}INSERT INTO users VALUES ('u');`],
  ['in the databases a, b', `USE a;\n${DUMP}USE b;\n${DUMP}`],
])('says "%s" of such a file', async (words, content) => {
  expect(await refusalOf(saved(content))).toMatch(words)
})

it('finds the one dump in a folder', async () => {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'notes.txt'), 'Dear diary')
  expect(await refusalOf(folder)).toMatch('holds neither')
  writeFileSync(join(folder, 'old'), gzipSync(DUMP))
  expect(await stage(folder)).toMatchObject({ folder })
  writeFileSync(join(folder, 'new.sql'), DUMP)
  expect(await refusalOf(folder)).toMatch('several')
})

it('reads a folder with a dump for each table, and names the folders that it cannot read', async () => {
  const folder = scratchFolder()
  const files = { 'notes_items.sql': ITEMS, 'notes_users.sql': USERS, 'notes_routines.sql': TRIGGER }
  for (const [name, dump] of Object.entries(files)) writeFileSync(join(folder, name), HEADER + dump + TRAILER)
  expect(contents((await stage(folder)).sqliteFile)).toEqual(EXPECTED)
  writeFileSync(join(folder, 'notes_items.sql'), HEADER + ITEMS)
  expect(await refusalOf(folder)).toMatch(/notes_items\.sql is cut short/)
  writeFileSync(join(folder, '@.json'), '{}')
  expect(await refusalOf(folder)).toMatch('MySQL Shell')
})

describe("a home server's database", () => {
  function running() {
    const data = scratchFolder()
    mkdirSync(join(data, 'database'))
    const path = join(data, 'database/home_server.sqlite')
    const handle = openSqliteFile(path)
    handle.exec(
      `PRAGMA journal_mode = WAL; ${USERS_SCHEMA} CREATE TABLE items (uuid); INSERT INTO users VALUES ('u','zoë','x')`,
    )
    return { data, path, handle }
  }

  it('arrives with the rows in its -wal file, and stays as it was', async () => {
    const { data, path, handle } = running()
    const folder = join(data, 'database')
    const state = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'hex')])
    const before = state()
    for (const source of [data, folder, path]) {
      const staged = await stage(source)
      expect([staged.folder, contents(staged.sqliteFile).users]).toEqual([folder, EXPECTED.users])
    }
    expect(state()).toEqual(before)
    handle.close()
  })

  it('is refused while it changes, without its -wal file, cut short or damaged', async () => {
    const { path, handle } = running()
    const alone = saved('')
    copyFileSync(path, alone)
    expect(await refusalOf(alone)).toMatch('-wal file seems to be missing')
    const begin = () => void handle.exec('INSERT INTO items VALUES (1)')
    expect(await refusalOf(path, { ...NO_PROGRESS, begin })).toMatch('changed while')
    handle.close()
    expect(await refusalOf(saved(readFileSync(path).fill(7, 4096)))).toMatch('damaged')
    truncateSync(path, statSync(path).size - 4096)
    expect(await refusalOf(path)).toMatch('cut short')
  })
})

describe('a URL', () => {
  it.each(['p@ss/w#rd%', 'p%40ss%2Fw%23rd%25'])('may have its password written as %s', (password) => {
    const address = parseMysqlUrl(`mysql://me:${password}@[::1]:3307/notes`)
    expect(address).toEqual({ user: 'me', password: 'p@ss/w#rd%', host: '::1', port: 3307, database: 'notes' })
  })

  it.each(['mysql://me:hunter2@', 'postgres://me:hunter2@db/notes', 'me:hunter2@db/notes'])(
    '%s is not repeated',
    async (url) => {
      expect(await refusalOf(url)).not.toMatch('hunter2')
    },
  )
})
