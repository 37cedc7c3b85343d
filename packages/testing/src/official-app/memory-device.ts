interface Entry {
  uuid: string
  content_type: string
}

function copy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value
}

/** The storage and the keychain of one app. The library dictates the method names. */
export class MemoryDevice {
  private readonly values = new Map<string, string>()
  private readonly entries = new Map<string, Entry>()
  private keychain: unknown

  constructor(readonly environment: number) {}

  async getRawStorageValue(key: string): Promise<string | undefined> {
    return this.values.get(key)
  }

  async getJsonParsedRawStorageValue(key: string): Promise<unknown> {
    const value = this.values.get(key)
    return value === undefined ? undefined : JSON.parse(value)
  }

  async setRawStorageValue(key: string, value: string): Promise<void> {
    this.values.set(key, value)
  }

  async removeRawStorageValue(key: string): Promise<void> {
    this.values.delete(key)
  }

  async removeRawStorageValuesForIdentifier(): Promise<void> {
    this.values.clear()
  }

  async openDatabase(): Promise<{ isNewDatabase: boolean }> {
    return { isNewDatabase: this.entries.size === 0 }
  }

  async getDatabaseLoadChunks(): Promise<object> {
    const entries = await this.getAllDatabaseEntries()
    const keyTypes = {
      itemsKeys: 'SN|ItemsKey',
      keySystemRootKeys: 'SN|KeySystemRootKey',
      keySystemItemsKeys: 'SN|KeySystemItemsKey',
    }
    const keys = Object.entries(keyTypes).map(
      ([name, type]) => [name, { entries: entries.filter((entry) => entry.content_type === type) }] as const,
    )
    const rest = entries.filter((entry) => !Object.values(keyTypes).includes(entry.content_type))
    return {
      fullEntries: { ...Object.fromEntries(keys), remainingChunks: [{ entries: rest }] },
      remainingChunksItemCount: rest.length,
    }
  }

  async getAllDatabaseEntries(): Promise<Entry[]> {
    return copy([...this.entries.values()])
  }

  async getDatabaseEntries(_identifier: string, uuids: string[]): Promise<Entry[]> {
    return (await this.getAllDatabaseEntries()).filter(({ uuid }) => uuids.includes(uuid))
  }

  async saveDatabaseEntries(entries: Entry[]): Promise<void> {
    for (const entry of entries) this.entries.set(entry.uuid, copy(entry))
  }

  async removeDatabaseEntry(uuid: string): Promise<void> {
    this.entries.delete(uuid)
  }

  async removeAllDatabaseEntries(): Promise<void> {
    this.entries.clear()
  }

  async getNamespacedKeychainValue(): Promise<unknown> {
    return this.keychain
  }

  async setNamespacedKeychainValue(value: unknown): Promise<void> {
    this.keychain = copy(value)
  }

  async clearNamespacedKeychainValue(): Promise<void> {
    this.keychain = undefined
  }
}
