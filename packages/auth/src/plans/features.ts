import type { Feature, RoleName, Subscription } from '@notewarden/protocol'

/** Only what the server itself provides. Editors and themes are the apps' own affair. */
const FEATURES: { name: string; permission: string; roles: RoleName[] }[] = [
  { name: 'two-factor-auth', permission: 'server:two-factor-auth', roles: ['CORE_USER'] },
  { name: 'files', permission: 'app:files', roles: ['PLUS_USER', 'PRO_USER'] },
  { name: 'subscription-sharing', permission: 'server:subscription-sharing', roles: ['PRO_USER'] },
]

export function featuresOf(held: readonly RoleName[], subscription: Subscription | undefined): Feature[] {
  return FEATURES.flatMap(({ name, permission, roles }) => {
    const role = roles.find((candidate) => held.includes(candidate))
    if (role === undefined) return []
    const isForEveryone = role === 'CORE_USER'
    return {
      identifier: `org.standardnotes.${name}`,
      permission_name: permission,
      role_name: role,
      no_expire: isForEveryone,
      expires_at: isForEveryone ? undefined : subscription?.endsAt,
    }
  })
}
