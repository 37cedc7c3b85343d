import { nowMicros, type Database, type Entity, type Reader } from '@notewarden/platform'
import { createLostSpans } from '../migrations/1797840009001-lost-spans'

/** What an account wrote in (kept_until, restored_at] is forgotten here, and may live on in its devices. */
export interface LostSpanRow {
  user_uuid: string
  restored_at: number
  kept_until: number
}

export const lostSpanEntity: Entity<LostSpanRow> = {
  table: 'lost_spans',
  primaryKey: ['user_uuid', 'restored_at'],
  columns: { user_uuid: 'uuid', restored_at: 'integer', kept_until: 'integer' },
}

/** The last step of loading a backup. The clocks move on, so that no later token lies in a span. */
export async function markRestored(database: Database, migrations: readonly string[]): Promise<void> {
  if (!migrations.includes(createLostSpans.name)) return
  const now = nowMicros()
  await database.transaction(async (transaction) => {
    await transaction.run(
      'INSERT INTO lost_spans (user_uuid, restored_at, kept_until) SELECT user_uuid, ?, issued FROM clocks WHERE issued < ?',
      [now, now],
    )
    await transaction.run('UPDATE clocks SET issued = ? WHERE issued < ?', [now + 1, now])
  })
}

export class LostSpans {
  /** Read once, because nothing is restored under a running server. Most syncs then need no query. */
  private latestRestore: number | undefined

  constructor(private readonly reader: Reader) {}

  /** The time of the restore that made the server forget what a device with this token has seen, if one did. */
  async restoreThatLost(userUuid: string, tokenTime: number): Promise<number | undefined> {
    this.latestRestore ??= (await this.latest('', [])) ?? 0
    if (tokenTime > this.latestRestore) return undefined
    return this.latest('WHERE user_uuid = ? AND kept_until < ? AND restored_at >= ?', [userUuid, tokenTime, tokenTime])
  }

  private async latest(where: string, values: (string | number)[]): Promise<number | undefined> {
    const statement = `SELECT MAX(restored_at) AS latest FROM lost_spans ${where}`
    return (await this.reader.get<{ latest: number | null }>(statement, values))?.latest ?? undefined
  }
}
