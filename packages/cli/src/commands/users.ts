import { OperatorError } from '@notewarden/platform/settings'
import { MAX_ACCOUNTS_PER_PAGE, QUOTA_HINT, formatQuota, formatSize, parseQuota } from '@notewarden/protocol'
import type {
  AccountDetail,
  AccountPage,
  AdminAccount,
  InvitationList,
  NewInvitation,
  Registration,
  SignUp,
} from '@notewarden/protocol'
import { AdminClient } from '../admin/admin-client'
import { confirm } from '../terminal/confirm'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { printable } from '@notewarden/platform/operator'
import { printJson, printTable, report } from '../terminal/table'

export interface UserOptions {
  json?: boolean
  yes?: boolean
  days?: number
}

const INVITATION_ADVICE = {
  invite: 'They register in the app with exactly this name; there is no code to enter.',
  open: 'Sign-up is open to everyone, so it makes no difference until "users sign-up invite".',
  closed: 'Sign-up is closed, so it cannot be used until "users sign-up invite".',
}

const call: AdminClient['call'] = (...request) => new AdminClient(readSettings().settings).call(...request)

function inPath(email: string): string {
  if (/^\.{0,2}$/.test(email.trim())) throw new OperatorError("Give the account's email.")
  return encodeURIComponent(email)
}

const find = (email: string): Promise<AccountDetail> => call('GET', `/users/${inPath(email)}`)
const when = (time: string | null): string => (time === null ? 'never' : `${time.slice(0, 16).replace('T', ' ')} UTC`)
const stateOf = ({ disabled }: AdminAccount): string => (disabled ? 'disabled' : 'active')
const filesOf = (user: AdminAccount): string => `${formatSize(user.fileBytes)} of ${formatQuota(user.quotaBytes)}`
const notesOf = (user: AdminAccount): string => `${formatSize(user.notesBytes)} of ${formatQuota(user.notesQuotaBytes)}`

export async function list(search: string, options: UserOptions): Promise<void> {
  const users: AdminAccount[] = []
  for (let isFull = true; isFull;) {
    const query = `search=${encodeURIComponent(search)}&limit=${MAX_ACCOUNTS_PER_PAGE}&offset=${users.length}`
    const page = await call<AccountPage>('GET', `/users?${query}`)
    users.push(...page.users)
    isFull = page.users.length === MAX_ACCOUNTS_PER_PAGE
  }
  if (options.json || users.length === 0) {
    report(options, users, search === '' ? 'There are no accounts yet.' : 'No name holds that text.')
    return
  }
  printTable([
    ['EMAIL', 'STATE', '2FA', 'ITEMS', 'NOTES', 'FILES', 'DEVICES', 'LAST SYNC'],
    ...users.map((user) => [
      user.email,
      stateOf(user),
      user.twoFactor ? 'on' : 'off',
      user.items,
      formatSize(user.itemBytes),
      filesOf(user),
      user.devices,
      when(user.lastSyncAt),
    ]),
  ])
}

export async function show(email: string, { json }: UserOptions): Promise<void> {
  const user = await find(email)
  if (json) {
    printJson(user)
    return
  }
  printTable([
    ['Email', user.email],
    ['Uuid', user.uuid],
    ['State', stateOf(user)],
    ['Registered', when(user.createdAt)],
    ['Address', user.addressConfirmed ? 'confirmed' : 'not confirmed'],
    ['Two-factor', user.twoFactor ? 'on' : 'off'],
    ['Plan', user.plan ?? 'none'],
    ['Items', `${user.items}, ${formatSize(user.itemBytes)}`],
    ['With history', notesOf(user)],
    ['Files', filesOf(user)],
    ['Last sync', when(user.lastSyncAt)],
    ['Devices', user.devices],
  ])
  if (user.sessions.length === 0) return
  console.log()
  printTable([
    ['DEVICE', 'SIGNED IN', 'LAST USED'],
    ...user.sessions.map(({ device, createdAt, lastUsedAt }) => [device, when(createdAt), when(lastUsedAt)]),
  ])
}

export async function invite(email: string, options: UserOptions): Promise<void> {
  const made = await call<NewInvitation>('POST', '/invitations', { email, days: options.days })
  report(
    options,
    made,
    `${made.email} is invited until ${when(made.expiresAt)}. ${INVITATION_ADVICE[made.registration]}`,
  )
}

const WHO_MAY_REGISTER = {
  open: 'Sign-up is open: anyone who reaches this server can register.',
  invite: 'Sign-up is by invitation: only invited names can register.',
  closed: 'Sign-up is closed: nobody can register.',
}

export async function signUp(registration: Registration | undefined, options: UserOptions): Promise<void> {
  const state = await (registration === undefined
    ? call<SignUp>('GET', '/sign-up')
    : call<SignUp>('PUT', '/sign-up', { registration }))
  const why = state.fixedBy === null ? '' : ` ${state.fixedBy} in the settings decides that.`
  report(options, state, WHO_MAY_REGISTER[state.registration] + why)
}

export async function invitations(options: UserOptions): Promise<void> {
  const open = (await call<InvitationList>('GET', '/invitations')).invitations
  if (options.json || open.length === 0) {
    report(options, open, 'There are no open invitations.')
    return
  }
  printTable([['EMAIL', 'EXPIRES'], ...open.map(({ email, expiresAt }) => [email, when(expiresAt)])])
}

export async function uninvite(email: string, options: UserOptions): Promise<void> {
  await call('DELETE', `/invitations/${inPath(email)}`)
  report(options, { email, withdrawn: true }, `The invitation of ${email} is withdrawn.`)
}

export async function disable(email: string, options: UserOptions): Promise<void> {
  const user = await call<AccountDetail>('POST', `/users/${inPath(email)}/disable`)
  report(options, user, `${user.email} is disabled. Its apps keep their notes; "users enable" undoes this.`)
}

export async function enable(email: string, options: UserOptions): Promise<void> {
  const user = await call<AccountDetail>('POST', `/users/${inPath(email)}/enable`)
  report(options, user, `${user.email} is enabled.`)
}

/** The action then goes by the uuid, since a name can change hands while the question waits. */
async function confirmed(
  email: string,
  options: UserOptions,
  question: (user: AccountDetail) => string,
): Promise<AccountDetail> {
  const user = await find(email)
  await confirm(printable(question(user)), options)
  return user
}

export async function signOut(email: string, options: UserOptions): Promise<void> {
  const { uuid } = await confirmed(email, options, (user) => `Sign ${user.email} out on every device?`)
  const user = await call<AccountDetail>('POST', `/users/${uuid}/sign-out`)
  report(options, user, `${user.email} is signed out. Its apps keep their notes and ask for the password.`)
}

export async function resetSecondFactors(email: string, options: UserOptions): Promise<void> {
  const { uuid } = await confirmed(email, options, (user) => `Remove every second factor of ${user.email}?`)
  const user = await call<AccountDetail>('POST', `/users/${uuid}/reset-2fa`)
  report(options, user, `${user.email} now signs in with the password alone.`)
}

export async function confirmAddress(email: string, options: UserOptions): Promise<void> {
  const user = await call<AccountDetail>('POST', `/users/${inPath(email)}/confirm`)
  report(options, user, `The address of ${user.email} counts as confirmed.`)
}

function showOrSet(email: string, route: string, size: string | undefined): Promise<AccountDetail> {
  if (size === undefined) return find(email)
  const bytes = parseQuota(size)
  if (bytes === undefined) throw new OperatorError(QUOTA_HINT)
  return call('PUT', `/users/${inPath(email)}/${route}`, { bytes })
}

export async function notesQuota(email: string, size: string | undefined, options: UserOptions): Promise<void> {
  const user = await showOrSet(email, 'notes-quota', size)
  report(options, user, `${user.email} uses ${notesOf(user)} for notes and their history.`)
}

export async function quota(email: string, size: string | undefined, options: UserOptions): Promise<void> {
  const user = await showOrSet(email, 'quota', size)
  const noPlan = `It has no plan, and so cannot upload: see "${commandName()} create-subscription".`
  report(options, user, `${user.email} uses ${filesOf(user)} for attachments.${user.plan === null ? ` ${noPlan}` : ''}`)
}

export async function remove(email: string, options: UserOptions): Promise<void> {
  const user = await confirmed(
    email,
    options,
    ({ email, items, fileBytes }) =>
      `Delete ${email} for good, with ${items} items and ${formatSize(fileBytes)} of files?`,
  )
  await call('DELETE', `/users/${user.uuid}`)
  report(options, { uuid: user.uuid, email: user.email, deleted: true }, `${user.email} is deleted.`)
}
