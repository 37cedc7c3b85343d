import { OperatorError, type Entity, type Reader, type Transaction } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import type { UsageChanges } from '@notewarden/syncing-server/records'
import type { OfficialTables, SourceRow } from '../official/rows'
import type { Report } from './report'

const BATCH = { rows: 500, characters: 2_000_000 }

export interface Account {
  uuid: string
  name: string
  /** Its own key, under the old server's. */
  sealedKey: string | null
}

export interface Vault {
  uuid: string
  ownerUuid: string
  memberUuids: Set<string>
}

/** MySQL compares uuids without case, so a reference may be spelled otherwise than what it names. */
export class ByUuid<Value> extends Map<string, Value> {
  find(uuid: string | null): Value | undefined {
    return uuid === null ? undefined : this.get(uuid.toLowerCase())
  }
}

/** One walk over the source. The first is a rehearsal that writes nothing and finds every problem. */
export interface Pass {
  source: OfficialTables
  target: Transaction
  /** What this server holds already, if anything. */
  existing: Reader | undefined
  maxRowBytes: number
  report: Report
  progress: Progress
  accounts: ByUuid<Account>
  vaults: ByUuid<Vault>
  /** The latest time in each account and vault, which its clock must not be behind. */
  latest: Map<string, number>
  usage: UsageChanges
}

export const NO_ACCOUNT = 'without an account'

export const DISCARDING_TARGET: Transaction = {
  dialect: 'sqlite',
  forUpdate: '',
  all: async () => [],
  get: async () => undefined,
  run: async () => 0,
  insert: async () => undefined,
  afterCommit: () => undefined,
}

export function noteTime({ latest }: Pass, scopeUuid: string, time: number): void {
  latest.set(scopeUuid, Math.max(latest.get(scopeUuid) ?? 0, time))
}

/** Collects rows into statements of a bounded size. */
export class Batch<Row extends object> {
  private rows: Row[] = []
  private characters = 0

  constructor(
    private readonly pass: Pick<Pass, 'target' | 'maxRowBytes'>,
    private readonly entity: Entity<Row>,
    private readonly check?: (rows: Row[]) => Promise<void>,
  ) {}

  async add(row: Row): Promise<void> {
    const length = Object.values(row).reduce<number>(
      (sum, value) => sum + (typeof value === 'string' ? value.length : 8),
      0,
    )
    if (length > this.pass.maxRowBytes) {
      throw new OperatorError(
        `A row of ${length} bytes does not fit through MySQL. Raise its max_allowed_packet to 64M.`,
      )
    }
    this.rows.push(row)
    this.characters += length
    if (this.characters > BATCH.characters || this.rows.length >= BATCH.rows) await this.flush()
  }

  async flush(): Promise<void> {
    await this.check?.(this.rows)
    await this.pass.target.insert(this.entity, this.rows)
    this.rows = []
    this.characters = 0
  }
}

/** Imports a table row by row. `convert` answers with the row, or with the reason to skip it. */
export async function importTable<Row extends object>(
  pass: Pass,
  kind: string,
  table: string,
  batch: Batch<Row>,
  convert: (row: SourceRow) => Row | string,
): Promise<void> {
  pass.report.open(kind)
  for (const source of pass.source.rows(table)) {
    const row = convert(source)
    pass.progress.advance(1)
    if (typeof row === 'string') pass.report.skipped(kind, row)
    else await batch.add(row).then(() => pass.report.imported(kind))
  }
  await batch.flush()
}
