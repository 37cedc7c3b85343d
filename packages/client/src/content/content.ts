const APP_DOMAIN = 'org.standardnotes.sn'

export interface Reference {
  uuid: string
  content_type: string
  reference_type?: string
}

/** An item's decrypted content. Any app may have written it, so no field can be relied on, and none may be dropped. */
export type Content = Record<string, unknown>

export interface PlainItem {
  uuid: string
  type: string
  content: Content
  /** Milliseconds since 1970. */
  createdAt: number
  modifiedAt: number
}

export function isRecord(value: unknown): value is Content {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function textOf(content: Content, field: string): string {
  const value = content[field]
  return typeof value === 'string' ? value : ''
}

export function referencesOf({ references }: Content): Reference[] {
  return Array.isArray(references)
    ? references.filter((entry): entry is Reference => isRecord(entry) && typeof entry.uuid === 'string')
    : []
}

/** Where the apps keep `pinned`, `archived`, `locked` and `client_updated_at`. */
export function appDataOf({ appData }: Content): Content {
  const own = isRecord(appData) ? appData[APP_DOMAIN] : undefined
  return isRecord(own) ? own : {}
}

export function withAppData(content: Content, changes: Content): Content {
  return {
    ...content,
    appData: {
      ...(isRecord(content.appData) ? content.appData : {}),
      [APP_DOMAIN]: { ...appDataOf(content), ...changes },
    },
  }
}
