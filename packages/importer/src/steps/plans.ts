import { EARLIEST_END, NO_END, invitationEntity, normaliseName, subscriptionEntity } from '@notewarden/auth/records'
import type { InvitationRow, SettingStore } from '@notewarden/auth/records'
import { planInvitationSchema, planNameSchema } from '@notewarden/protocol'
import type { SourceRow } from '../official/rows'
import { Batch, NO_ACCOUNT, importTable, type Account, type Pass } from '../pass/pass'
import { latestByName } from './settings'

/** Resolves to each invitee's sponsor. */
async function importInvitations(pass: Pass): Promise<Map<string, string>> {
  const byName = new Map([...pass.accounts.values()].map((account) => [normaliseName(account.name), account]))
  const find = (name: string): Account | undefined => byName.get(normaliseName(name)) ?? pass.accounts.find(name)
  const sponsors = new Map<string, string>()
  await importTable(
    pass,
    'Plan invitations',
    'shared_subscription_invitations',
    new Batch(pass, invitationEntity),
    (row): InvitationRow | string => {
      const inviteeName = row.text('invitee_identifier') ?? ''
      const inviter = find(row.text('inviter_identifier') ?? '')
      const invitee = find(inviteeName)
      const status = planInvitationSchema.shape.status.catch('canceled').parse(row.text('status'))
      if (inviter === undefined || (status === 'accepted' && invitee === undefined)) return NO_ACCOUNT
      if (status === 'accepted' && invitee !== undefined) sponsors.set(invitee.uuid, inviter.uuid)
      const names = {
        inviter_uuid: inviter.uuid,
        invitee_name: normaliseName(inviteeName),
        invitee_uuid: invitee?.uuid ?? null,
      }
      return { uuid: row.text('uuid') ?? '', status, ...names, ...row.times() }
    },
  )
  return sponsors
}

/** An uncancelled one comes first, then the one that ends last. An account's own comes before a shared one. */
function inOrderOfPrecedence(a: SourceRow, b: SourceRow): number {
  const isShared = (row: SourceRow): number => Number(row.text('subscription_type') === 'shared')
  return (
    isShared(a) - isShared(b) ||
    a.flag('cancelled') - b.flag('cancelled') ||
    (b.time('ends_at') ?? 0) - (a.time('ends_at') ?? 0)
  )
}

export async function importPlans(pass: Pass, store: SettingStore): Promise<void> {
  const { source, target, report } = pass
  const sponsors = await importInvitations(pass)
  const settings = latestByName(source.rows('subscription_settings'), 'user_subscription_uuid', () => undefined)
  const taken = new Set<string>()
  report.open('Plans')
  for (const row of [...source.rows('user_subscriptions')].sort(inOrderOfPrecedence)) {
    const user_uuid = pass.accounts.find(row.text('user_uuid'))?.uuid
    const uuid = row.text('uuid') ?? ''
    const isShared = row.text('subscription_type') === 'shared'
    const sponsor_uuid = isShared ? (sponsors.get(user_uuid ?? '') ?? null) : null
    const type = sponsor_uuid === null ? 'regular' : 'shared'
    const plan = planNameSchema.safeParse(row.text('plan_name')).data
    if (
      user_uuid === undefined ||
      plan === undefined ||
      taken.has(`${user_uuid} ${type}`) ||
      (isShared && row.flag('cancelled') && !sponsor_uuid)
    ) {
      const reason = plan === undefined ? 'of an unknown kind' : 'superseded'
      report.skipped('Plans', user_uuid === undefined ? NO_ACCOUNT : reason)
      continue
    }
    const ends_at = Math.min(Math.max(row.time('ends_at') ?? 0, EARLIEST_END), NO_END)
    await target.insert(subscriptionEntity, [{ user_uuid, type, uuid, plan, ends_at, sponsor_uuid, ...row.times() }])
    const setting = (name: string): SourceRow | undefined => settings.get(`${uuid.toLowerCase()} ${name}`)
    const limit = setting('FILE_UPLOAD_BYTES_LIMIT')?.number('value')
    const muted = setting('MUTE_SIGN_IN_EMAILS')?.text('value')
    if (type === 'regular' && typeof limit === 'number') {
      await target.run('UPDATE users SET upload_limit = ? WHERE uuid = ?', [
        Math.min(Math.max(Math.floor(limit), -1), Number.MAX_SAFE_INTEGER),
        user_uuid,
      ])
    }
    if (muted && !taken.has(`${user_uuid} regular`)) await store.put(target, user_uuid, 'MUTE_SIGN_IN_EMAILS', muted)
    taken.add(`${user_uuid} ${type}`)
    report.imported('Plans')
  }
}
