import { openSqliteFile, type SqliteHandle } from '@notewarden/platform/sqlite'
import type { z } from 'zod'

const DATETIME = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z)?/

/** The milliseconds by which a wall-clock time of the old server was ahead of UTC. */
export type OffsetAt = (wallClock: number) => number

export function parseJson<Value>(schema: z.ZodType<Value>, text: string | null): Value | undefined {
  try {
    return schema.parse(JSON.parse(text ?? ''))
  } catch {
    return undefined
  }
}

/** A row of the official schema. Columns come and go between its versions, so one that is absent reads as NULL. */
export class SourceRow {
  constructor(
    private readonly values: Record<string, string | number | Buffer | null | undefined>,
    private readonly offsetAt: OffsetAt = () => 0,
  ) {}

  text(column: string): string | null {
    return this.values[column]?.toString() ?? null
  }

  number(column: string): number | null {
    const value = Number(this.values[column]?.toString() || NaN)
    return Number.isFinite(value) ? value : null
  }

  flag(column: string): number {
    return this.number(column) ? 1 : 0
  }

  bytes(column: string): Buffer {
    const value = this.values[column] ?? ''
    return Buffer.isBuffer(value) ? value : Buffer.from(String(value))
  }

  /** Microseconds, from a number of them or from a datetime with all its decimals. */
  time(column: string): number | null {
    const [, day, second, fraction = '', isUtc] = DATETIME.exec(this.text(column) ?? '') ?? []
    const wallClock = day === undefined ? NaN : Date.parse(`${day}T${second}Z`)
    const millis = isUtc || Number.isNaN(wallClock) ? wallClock : wallClock - this.offsetAt(wallClock)
    const micros = day === undefined ? this.number(column) : millis * 1000 + Number(fraction.padEnd(6, '0').slice(0, 6))
    return micros && !Number.isNaN(micros)
      ? Math.min(Math.max(Math.floor(micros), Number.MIN_SAFE_INTEGER), Number.MAX_SAFE_INTEGER)
      : null
  }

  /** The exact column where the schema has one. */
  times(): { created_at: number; updated_at: number } {
    const [created, updated] = ['created_at', 'updated_at'].map(
      (column) => this.time(`${column}_timestamp`) ?? this.time(column),
    )
    return { created_at: created ?? updated ?? 1, updated_at: updated ?? created ?? 1 }
  }
}

/** Our own copy of the official tables. Whatever the source was, it is SQLite by now. */
export class OfficialTables {
  offsetAt: OffsetAt | undefined
  private readonly handle: SqliteHandle
  private readonly names: string[]

  constructor(path: string) {
    this.handle = openSqliteFile(path, { fileMustExist: true })
    this.names = this.handle.prepare<[], string>("SELECT name FROM sqlite_master WHERE type = 'table'").pluck().all()
  }

  has(table: string): boolean {
    return this.names.includes(table)
  }

  count(table: string): number {
    return this.has(table) ? (this.handle.prepare<[], number>(`SELECT COUNT(*) FROM ${table}`).pluck().get() ?? 0) : 0
  }

  /** One at a time. A table that this version lacks has no rows. */
  *rows(table: string): Generator<SourceRow> {
    if (!this.has(table)) return
    for (const values of this.handle
      .prepare<[], ConstructorParameters<typeof SourceRow>[0]>(`SELECT * FROM ${table}`)
      .iterate()) {
      yield new SourceRow(values, this.offsetAt)
    }
  }

  close(): void {
    this.handle.close()
  }
}
