const APP_DOMAIN = 'org.standardnotes.sn'
/** Beside the official apps' own app data. They keep it as it is. */
const OUR_DOMAIN = 'org.notewarden'

export interface Reference {
  uuid: string
  content_type: string
  reference_type?: string
}

/** An item's decrypted content. Any app may have written it, so no field can be relied on, and none may be dropped. */
export type Content = Record<string, unknown>

/** Names a vault, as each of its items does. */
export interface VaultPlace {
  /** The key system's identifier. */
  id: string
  /** The server's uuid for it. A private vault has none. */
  sharedUuid?: string
}

export interface PlainItem {
  uuid: string
  type: string
  content: Content
  /** Milliseconds since 1970. */
  createdAt: number
  modifiedAt: number
  /** When the server last stored it. */
  syncedAt?: number
  vault?: VaultPlace
}

export function isRecord(value: unknown): value is Content {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function recordOf(value: unknown): Content {
  return isRecord(value) ? value : {}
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

function domainOf({ appData }: Content, domain: string): Content {
  return recordOf(recordOf(appData)[domain])
}

function withinDomain(content: Content, domain: string, changes: Content): Content {
  const others = recordOf(content.appData)
  return { ...content, appData: { ...others, [domain]: { ...domainOf(content, domain), ...changes } } }
}

/** Where the apps keep `pinned`, `archived`, `locked` and `client_updated_at`. */
export function appDataOf(content: Content): Content {
  return domainOf(content, APP_DOMAIN)
}

export function withAppData(content: Content, changes: Content): Content {
  return withinDomain(content, APP_DOMAIN, changes)
}

/** What only Notewarden reads. */
export function ownDataOf(content: Content): Content {
  return domainOf(content, OUR_DOMAIN)
}

export function withOwnData(content: Content, changes: Content): Content {
  return withinDomain(content, OUR_DOMAIN, changes)
}

export function replaceUuids(text: string, replacementOf: (uuid: string) => string | undefined): string {
  return text.replace(/[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi, (uuid) => replacementOf(uuid) ?? uuid)
}
