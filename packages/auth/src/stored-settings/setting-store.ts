import { randomUUID } from 'node:crypto'
import { nowMicros, type Entity, type Reader, type Transaction } from '@notewarden/platform'
import { rulesOf, type AccountSettingName } from './catalogue'
import { seal, unseal } from './sealing'

export interface SettingRow {
  user_uuid: string
  name: AccountSettingName
  uuid: string
  value: string | null
  created_at: number
  updated_at: number
}

export const settingEntity: Entity<SettingRow> = {
  table: 'settings',
  primaryKey: ['user_uuid', 'name'],
  columns: {
    user_uuid: 'uuid',
    name: 'name',
    uuid: 'uuid',
    value: 'text?',
    created_at: 'integer',
    updated_at: 'integer',
  },
}

/** Takes and returns plain values, and seals those that the catalogue marks. */
export class SettingStore {
  constructor(private readonly key: string) {}

  async get(reader: Reader, userUuid: string, name: AccountSettingName): Promise<SettingRow | undefined> {
    const row = await this.getSealed(reader, userUuid, name)
    return row && this.convert(row, unseal)
  }

  /** For callers that do not need the value. */
  getSealed(reader: Reader, userUuid: string, name: AccountSettingName): Promise<SettingRow | undefined> {
    return reader.get('SELECT * FROM settings WHERE user_uuid = ? AND name = ?', [userUuid, name])
  }

  async list(reader: Reader, userUuid: string, isWanted: (name: AccountSettingName) => boolean): Promise<SettingRow[]> {
    const rows = await reader.all<SettingRow>('SELECT * FROM settings WHERE user_uuid = ? ORDER BY name', [userUuid])
    return rows.filter(({ name }) => isWanted(name)).map((row) => this.convert(row, unseal))
  }

  async put(
    transaction: Transaction,
    userUuid: string,
    name: AccountSettingName,
    value: string | null,
  ): Promise<SettingRow> {
    const now = nowMicros()
    const { uuid, created_at } = (await this.getSealed(transaction, userUuid, name)) ?? {
      uuid: randomUUID(),
      created_at: now,
    }
    const row = { user_uuid: userUuid, name, uuid, value, created_at, updated_at: now }
    await transaction.insert(settingEntity, [this.convert(row, seal)], 'replace')
    return row
  }

  async delete(transaction: Transaction, userUuid: string, name: AccountSettingName): Promise<boolean> {
    return (await transaction.run('DELETE FROM settings WHERE user_uuid = ? AND name = ?', [userUuid, name])) > 0
  }

  canOpen(sealedRow: SettingRow): boolean {
    try {
      this.convert(sealedRow, unseal)
      return true
    } catch {
      return false
    }
  }

  private convert(row: SettingRow, direction: typeof seal): SettingRow {
    if (row.value === null || !rulesOf(row.name).sealed) return row
    return { ...row, value: direction(this.key, `${row.user_uuid} ${row.name}`, row.value) }
  }
}
