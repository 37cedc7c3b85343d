import { createCipheriv, createHash, randomBytes, randomUUID } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { hashSync } from 'bcryptjs'
import { openSqliteFile } from '@notewarden/platform/sqlite'
import { scratchFolder } from './scratch'

type Value = string | number | Buffer | null
type Fields = Record<string, Value>

export interface OldAccount {
  uuid: string
  email: string
  password: string
  key: string
}

function seal(hexKey: string, plain: string): string {
  const iv = randomBytes(16)
  const cipher = createCipheriv('aes-256-gcm', Buffer.from(hexKey, 'hex'), iv)
  const ciphertext = Buffer.concat([cipher.update(plain), cipher.final()]).toString('base64')
  return JSON.stringify({
    version: 1,
    encrypted: {
      iv: iv.toString('hex'),
      tag: cipher.getAuthTag().toString('hex'),
      aad: '',
      ciphertext,
      encoding: 'utf-8',
    },
  })
}

function toLiteral(value: Value | undefined): string {
  if (Buffer.isBuffer(value)) return `0x${value.toString('hex')}`
  return typeof value === 'string' ? `'${value.replace(/[\\']/g, '\\$&')}'` : String(value ?? 'NULL')
}

/** A small installation of the official server, made up row by row. */
export class OfficialSource {
  readonly folder = scratchFolder()
  readonly serverKey = randomBytes(32).toString('hex')
  private readonly tables = new Map<string, Fields[]>([['items', []]])

  /** Returns the row's uuid. */
  add(table: string, fields: Fields): string {
    const row = { uuid: randomUUID(), ...fields }
    const rows = this.tables.get(table) ?? []
    this.tables.set(table, rows)
    rows.push(row)
    return row.uuid
  }

  account(email: string, fields: Fields = {}): OldAccount {
    const password = randomBytes(32).toString('hex')
    const key = randomBytes(32).toString('hex')
    const secrets = { encrypted_password: hashSync(password, 4), encrypted_server_key: seal(this.serverKey, key) }
    const uuid = this.add('users', {
      email,
      version: '004',
      pw_nonce: 'nonce',
      created_at: '2020-01-01 00:00:00',
      ...secrets,
      ...fields,
    })
    return { uuid, email, password, key }
  }

  note({ uuid }: Pick<OldAccount, 'uuid'>, fields: Fields = {}): string {
    return this.add('items', {
      user_uuid: uuid,
      content_type: 'Note',
      content: '004:text',
      updated_at: '2021-02-03 04:05:06.000007',
      ...fields,
    })
  }

  sealedSetting({ uuid, key }: OldAccount, name: string, value: string, fields: Fields = {}): void {
    this.add('settings', {
      user_uuid: uuid,
      name,
      value: seal(key, value),
      server_encryption_version: 1,
      updated_at: 5,
      ...fields,
    })
  }

  /** Both tokens have the secret `secret`. Returns the session's uuid. */
  session({ uuid }: OldAccount, fields: Fields = {}): string {
    const hash = createHash('sha256').update('secret').digest('hex')
    const expiries = { access_expiration: '2060-01-01 00:00:00', refresh_expiration: '2060-01-01 00:00:00' }
    return this.add('sessions', {
      user_uuid: uuid,
      hashed_access_token: hash,
      hashed_refresh_token: hash,
      ...expiries,
      ...fields,
    })
  }

  upload(ownerUuid: string, text: string): string {
    const id = randomUUID()
    writeFileSync(this.place(`uploads/${ownerUuid}/${id}`), text)
    return id
  }

  /** Returns the data folder. */
  asHomeServer(): string {
    const database = openSqliteFile(this.place('database/home_server.sqlite')).exec('BEGIN')
    for (const [table, columns, rows] of this.withColumns()) {
      const insert = database
        .exec(`CREATE TABLE ${table} (${columns.join()})`)
        .prepare(`INSERT INTO ${table} VALUES (${columns.map(() => '?').join()})`)
      for (const row of rows) {
        insert.run(
          columns.map((column) => (typeof row[column] === 'number' ? BigInt(row[column]) : (row[column] ?? null))),
        )
      }
    }
    database.exec('COMMIT').close()
    return this.folder
  }

  asDump(path = this.place('dump.sql')): string {
    const statements = this.withColumns().flatMap(([table, columns, rows]) => [
      `CREATE TABLE \`${table}\` (\n${columns.map((column) => `  \`${column}\` text`).join(',\n')}\n);`,
      ...rows.map(
        (row) => `INSERT INTO \`${table}\` VALUES (${columns.map((column) => toLiteral(row[column])).join()});`,
      ),
    ])
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, `${statements.join('\n')}\n`)
    return path
  }

  private withColumns(): [string, string[], Fields[]][] {
    return [...this.tables].map(([table, rows]) => [
      table,
      [...new Set(['uuid', ...rows.flatMap((row) => Object.keys(row))])],
      rows,
    ])
  }

  private place(relative: string): string {
    const path = join(this.folder, relative)
    mkdirSync(dirname(path), { recursive: true })
    return path
  }
}
