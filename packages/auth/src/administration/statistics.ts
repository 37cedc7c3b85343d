import { DAY, HOUR, nowMicros, toIsoMillis, type Context, type Entity, type Job } from '@notewarden/platform'
import type { DayStatistics } from '@notewarden/protocol'
import type { HoldingsReader } from './directory'

const DAYS_KEPT = 366

interface DayRow {
  /** In UTC, as 2030-01-31. */
  day: string
  accounts: number
  active_accounts: number
  items: number
  item_bytes: number
  file_bytes: number
}

export const dailyStatisticsEntity: Entity<DayRow> = {
  table: 'daily_statistics',
  primaryKey: ['day'],
  columns: {
    day: 'name',
    accounts: 'integer',
    active_accounts: 'integer',
    items: 'integer',
    item_bytes: 'integer',
    file_bytes: 'integer',
  },
}

const ACCOUNT_COUNTS = `
  SELECT (SELECT COUNT(*) FROM users) AS accounts,
    (SELECT COUNT(DISTINCT user_uuid) FROM sessions WHERE last_used_at >= ?) AS active,
    (SELECT active_accounts FROM daily_statistics WHERE day = ?) AS active_before`

function dayOf(micros: number): string {
  return toIsoMillis(micros).slice(0, 10)
}

function toDay({ day, accounts, active_accounts, items, item_bytes, file_bytes }: DayRow): DayStatistics {
  return { day, accounts, activeAccounts: active_accounts, items, itemBytes: item_bytes, fileBytes: file_bytes }
}

/** Totals sampled from what is stored anyway, so that a sync writes nothing for them. */
export class DailyStatistics {
  constructor(
    private readonly context: Context,
    private readonly holdings: HoldingsReader,
  ) {}

  async read(dayCount: number): Promise<{ today: DayStatistics; days: DayStatistics[] }> {
    const today = await this.measure()
    const earlier = await this.context.database.replica.all<DayRow>(
      'SELECT * FROM daily_statistics WHERE day > ? AND day < ? ORDER BY day',
      [dayOf(nowMicros() - dayCount * DAY), today.day],
    )
    return { today: toDay(today), days: [...earlier, today].map(toDay) }
  }

  recordingJob(): Job {
    return {
      name: 'record-statistics',
      every: HOUR,
      run: async () => {
        const today = await this.measure()
        if (today.accounts === 0) return
        await this.context.database.transaction(async (transaction) => {
          await transaction.insert(dailyStatisticsEntity, [today], 'replace')
          await transaction.run('DELETE FROM daily_statistics WHERE day < ?', [dayOf(nowMicros() - DAYS_KEPT * DAY)])
        })
      },
    }
  }

  private async measure(): Promise<DayRow> {
    const { replica } = this.context.database
    const now = nowMicros()
    const day = dayOf(now)
    type Counts = { accounts: number; active: number; active_before: number | null }
    const counts = await replica.get<Counts>(ACCOUNT_COUNTS, [now - (now % DAY), day])
    const { items, itemBytes, fileBytes } = await this.holdings.inTotal(replica)
    return {
      day,
      accounts: counts?.accounts ?? 0,
      // Signing out removes the trace of a visit.
      active_accounts: Math.max(counts?.active ?? 0, counts?.active_before ?? 0),
      items,
      item_bytes: itemBytes,
      file_bytes: fileBytes,
    }
  }
}
