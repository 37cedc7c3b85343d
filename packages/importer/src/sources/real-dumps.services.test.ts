import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import {
  createDatabase,
  findProgram,
  hasPrograms,
  queryDatabase,
  scratchFolder,
  type Environment,
} from '@notewarden/testing'
import { openSqliteFile } from '@notewarden/platform/sqlite'
import fc from 'fast-check'
import { NO_PROGRESS } from '@notewarden/platform/operator'
import { stageSource } from './stage'

const OPTION_SETS = [
  '--opt',
  '--compact --skip-extended-insert',
  '--complete-insert --hex-blob --databases',
  '--no-create-info --complete-insert --insert-ignore --skip-comments',
  '--replace --compatible=ansi --single-transaction --routines',
  '--skip-quote-names --skip-opt --no-autocommit --add-drop-database --databases',
]

const AWKWARD = [...'\'"`\\\n\r\0\x1a\t%_;é😀\ufeff', '),(', "');\n", '/*', '*/', '-- ', 'NULL', '\nDELIMITER ;;\n']
const text = fc.string({ unit: fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary', maxLength: 2 })) })
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 10, 13, 26, 34, 39, 92))
const row = fc.record({
  enc_item_key: fc.option(text),
  credential_public_key: fc.option(fc.array(byte, { maxLength: 40 }).map((bytes) => Buffer.from(bytes))),
  counter: fc.bigInt(-(2n ** 53n) + 1n, 2n ** 53n - 1n),
  created_at: fc.integer({ min: 100_000, max: 999_999 }).map((micros) => `2020-02-29 23:59:59.${micros}`),
})

const hasOtherTools = hasPrograms('other dump', ['mydumper', 'mysql-8.4/mysqldump'])
let settings: Environment

beforeAll(async () => {
  settings = await createDatabase()
  for (const statement of [
    'CREATE TABLE users (uuid char(36) PRIMARY KEY, email text, encrypted_password text)',
    "INSERT INTO users VALUES ('u', 'me', 'x')",
    `CREATE TABLE items (uuid bigint PRIMARY KEY, enc_item_key text COMMENT 'it''s (a), b;', credential_public_key blob,
      counter bigint, created_at datetime(6), KEY (counter, created_at)) CHARSET utf8mb4`,
    'CREATE TABLE other (note text) CHARSET utf8mb4',
    "CREATE TRIGGER copy AFTER INSERT ON items FOR EACH ROW BEGIN SET @a = '*/'; INSERT INTO other VALUES (NEW.enc_item_key); END",
    'CREATE PROCEDURE more() BEGIN SET @a = 1;\nINSERT INTO items (uuid) VALUES (-1);\nEND',
    'CREATE VIEW seen AS SELECT uuid FROM items',
  ]) {
    await queryDatabase(settings, statement)
  }
})

function url(password = settings.DB_PASSWORD) {
  return `mysql://${settings.DB_USERNAME}:${password}@${settings.DB_HOST}:${settings.DB_PORT}/${settings.DB_DATABASE}`
}

function dump(options: string) {
  const path = join(scratchFolder(), 'dump.sql')
  const login = [
    '--no-defaults',
    '--protocol=tcp',
    `-h${settings.DB_HOST}`,
    `-P${settings.DB_PORT}`,
    `-u${settings.DB_USERNAME}`,
  ]
  const args = [...login, '--default-character-set=utf8mb4', `--result-file=${path}`, ...options.split(' ')]
  const env = { MYSQL_PWD: settings.DB_PASSWORD }
  execFileSync(findProgram('mariadb-dump') ?? 'mariadb-dump', [...args, settings.DB_DATABASE ?? ''], { env })
  return path
}

function dumpByOthers() {
  const { DB_HOST, DB_PORT, DB_USERNAME, DB_PASSWORD, DB_DATABASE } = settings
  const run = (program, args) =>
    execFileSync(findProgram(program), args, { env: { MYSQL_PWD: DB_PASSWORD }, stdio: 'pipe' })
  const login = [`--host=${DB_HOST}`, `--port=${DB_PORT}`, `--user=${DB_USERNAME}`]
  const [plain, packed, file] = [scratchFolder(), scratchFolder(), join(scratchFolder(), 'dump.sql')]
  const mydumper = [...login, `--password=${DB_PASSWORD}`, `--database=${DB_DATABASE}`, '--no-locks', '--triggers']
  run('mydumper', [...mydumper, `--outputdir=${plain}`])
  run('mydumper', [...mydumper, `--outputdir=${packed}`, '--compress', '--rows=10'])
  run('mysql-8.4/mysqldump', ['--no-defaults', ...login, '--column-statistics=0', `--result-file=${file}`, DB_DATABASE])
  return [plain, packed, file]
}

async function stagedItems(source: string) {
  const handle = openSqliteFile((await stageSource(source, scratchFolder(), NO_PROGRESS)).sqliteFile)
  const items = handle.prepare('SELECT * FROM items ORDER BY uuid').safeIntegers().all()
  handle.close()
  return items
}

it('reads what MariaDB holds, from its dumps and through a URL', async () => {
  const property = fc.asyncProperty(fc.array(row, { minLength: 40, maxLength: 80 }), async (rows) => {
    const items = rows.map((values, index) => ({ uuid: BigInt(index), ...values }))
    await queryDatabase(settings, 'DELETE FROM items')
    await queryDatabase(settings, 'INSERT INTO items VALUES ?', [items.map((item) => Object.values(item))])
    for (const source of [...OPTION_SETS.map(dump), url(), ...(hasOtherTools ? dumpByOthers() : [])])
      expect(await stagedItems(source)).toEqual(items)
  })
  await fc.assert(property, { seed: 6, numRuns: 8, endOnFailure: true })
})

it('knows a dump without data', async () => {
  await expect(stagedItems(dump('--no-data'))).rejects.toThrow('schema only')
})

it('says that a password is wrong without showing it', async () => {
  await expect(stagedItems(url('hunter2'))).rejects.toThrow(/^(?!.*hunter2).*Access denied/)
})
