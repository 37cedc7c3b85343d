export interface SettingRules {
  /** Its value never leaves the server. */
  sensitive?: true
  /** Encrypted at rest. */
  sealed?: true
  /** Reading it needs the password. */
  guarded?: true
  /** Only the server writes or deletes it. */
  serverOnly?: true
  /** Read and written through the subscription-settings routes. */
  ofSubscription?: true
}

const secret = { sensitive: true, sealed: true } as const

const CATALOGUE = {
  MFA_SECRET: secret,
  EXTENSION_KEY: secret,
  DROPBOX_BACKUP_TOKEN: secret,
  ONE_DRIVE_BACKUP_TOKEN: secret,
  GOOGLE_DRIVE_BACKUP_TOKEN: secret,
  DROPBOX_BACKUP_FREQUENCY: {},
  ONE_DRIVE_BACKUP_FREQUENCY: {},
  GOOGLE_DRIVE_BACKUP_FREQUENCY: {},
  EMAIL_BACKUP_FREQUENCY: {},
  MUTE_MARKETING_EMAILS: {},
  LOG_SESSION_USER_AGENT: {},
  RECOVERY_CODES: { sealed: true, serverOnly: true, guarded: true },
  LISTED_AUTHOR_SECRETS: { sealed: true, serverOnly: true },
  MUTE_SIGN_IN_EMAILS: { ofSubscription: true },
  FILE_UPLOAD_BYTES_LIMIT: { ofSubscription: true, serverOnly: true },
  FILE_UPLOAD_BYTES_USED: { ofSubscription: true, serverOnly: true },
} satisfies Record<string, SettingRules>

export type AccountSettingName = keyof typeof CATALOGUE

export function isSettingName(name: string): name is AccountSettingName {
  return Object.hasOwn(CATALOGUE, name)
}

export function rulesOf(name: AccountSettingName): SettingRules {
  return CATALOGUE[name]
}

export const SEALED_SETTINGS = Object.keys(CATALOGUE).filter((name) => isSettingName(name) && rulesOf(name).sealed)
