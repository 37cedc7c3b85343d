export const ContentType = {
  Note: 'Note',
  Tag: 'Tag',
  File: 'SN|File',
  ItemsKey: 'SN|ItemsKey',
  UserPreferences: 'SN|UserPreferences',
  Theme: 'SN|Theme',
  VaultItemsKey: 'SN|KeySystemItemsKey',
} as const

const KNOWN_CONTENT_TYPES: ReadonlySet<unknown> = new Set([
  ...Object.values(ContentType),
  '*',
  'SF|Item',
  'Extension',
  'SN|SmartTag',
  'SN|Component',
  'SN|Editor',
  'SN|HistorySession',
  'SN|ExtensionRepo',
  'SN|EncryptedStorage',
  'SN|RootKey|NoSync',
  'SN|KeySystemRootKey',
  'SN|TrustedContact',
  'SN|VaultListing',
  'SN|FileSafe|Credentials',
  'SN|FileSafe|FileMetadata',
  'SN|FileSafe|Integration',
])

/** The apps refuse an item of any other type. */
export function isKnownContentType(value: unknown): value is string {
  return KNOWN_CONTENT_TYPES.has(value)
}

/** The apps before API version 20200115 have these too, and count themselves out of sync while the server lacks one. */
export function isRetiredContentType(value: unknown): value is string {
  return value === 'SN|Privileges' || value === 'SF|Extension'
}
