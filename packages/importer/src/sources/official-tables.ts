/** The tables that are read, each with columns that tell it from another program's table of the same name. */
const TELLING_COLUMNS = new Map([
  ['users', ['uuid', 'email', 'encrypted_password']],
  ['items', ['uuid', 'enc_item_key']],
  ['revisions', ['uuid', 'enc_item_key']],
  ['revisions_revisions', ['uuid', 'enc_item_key']],
  ['item_revisions', ['item_uuid', 'revision_uuid']],
  ['sessions', ['uuid', 'hashed_access_token']],
  ['revoked_sessions', ['uuid', 'user_uuid']],
  ['settings', ['uuid', 'server_encryption_version']],
  ['user_subscriptions', ['user_uuid', 'plan_name']],
  ['subscription_settings', ['user_subscription_uuid']],
  ['user_roles', ['user_uuid', 'role_uuid']],
  ['roles', ['uuid', 'name', 'version']],
  ['shared_vaults', ['uuid', 'file_upload_bytes_used']],
  ['shared_vault_users', ['shared_vault_uuid']],
  ['shared_vault_invites', ['shared_vault_uuid']],
  ['messages', ['recipient_uuid', 'encrypted_message']],
  ['notifications', ['user_uuid', 'payload', 'created_at_timestamp']],
  ['authenticators', ['user_uuid', 'credential_public_key']],
  ['shared_subscription_invitations', ['inviter_identifier']],
])

export const OFFICIAL_TABLES = [...TELLING_COLUMNS.keys()]

/** What we call the revisions of a second database, where the first has some too. */
export const MORE_REVISIONS = 'more_revisions'

export const REVISION_TABLES = ['revisions', 'revisions_revisions']

/** Only a database of Notewarden's own has this table. */
export const OWN_TABLE = 'notewarden_migrations'

export function looksOfficial(table: string, columns: string[]): boolean {
  return TELLING_COLUMNS.get(table)?.every((column) => columns.includes(column)) ?? false
}
