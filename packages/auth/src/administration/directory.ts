import { NotFound, mapInTurn, nowMicros, toIsoMillis, type Context, type Reader } from '@notewarden/platform'
import type { AccountDetail, AccountPage, AdminAccount } from '@notewarden/protocol'
import { findUser, findUserByName, isConfirmed, type UserRow } from '../users/user-store'
import { notesQuota } from '../plans/notes-quota'
import { PLAN_UPLOAD_LIMITS, effectiveTerm } from '../plans/plan-rules'
import { quotaOf } from '../plans/quota'
import type { SubscriptionRow } from '../plans/subscription-store'
import { describeDevice } from '../devices/describe-device'
import { listOpenSessions } from '../sessions/session-store'

export interface Holdings {
  items: number
  itemBytes: number
  fileBytes: number
}

export interface AccountHoldings extends Holdings {
  changedAt: number
  /** What counts against the quota for notes, and how much of it an upgrade or an import brought. */
  notesBytes?: number
  broughtBytes?: number
}

/** What the other services keep. An account's holdings include those of the vaults that it owns. */
export interface HoldingsReader {
  byAccount(reader: Reader, userUuids: readonly string[]): Promise<Map<string, AccountHoldings>>
  inTotal(reader: Reader): Promise<Holdings>
}

const SESSION_USE = `
  SELECT user_uuid, SUM(CASE WHEN revoked_at IS NULL AND ends_at > ? THEN 1 ELSE 0 END) AS devices,
    MAX(last_used_at) AS last_used_at
  FROM sessions WHERE user_uuid IN (?) GROUP BY user_uuid`
const WITH_SECOND_FACTOR = `
  SELECT user_uuid FROM settings WHERE user_uuid IN (?) AND name = 'MFA_SECRET' AND value IS NOT NULL
  UNION SELECT user_uuid FROM security_keys WHERE user_uuid IN (?)`

/** The uuid counts first, so that nobody can draw an action onto themselves by taking another's uuid as a name. */
export async function getAccount(reader: Reader, uuidOrName: string): Promise<UserRow> {
  const user = (await findUser(reader, uuidOrName)) ?? (await findUserByName(reader, uuidOrName))
  if (user === undefined) throw new NotFound('There is no account with this name.')
  return user
}

/** The accounts as the operator sees them. */
export class Directory {
  constructor(
    private readonly context: Context,
    private readonly holdings: HoldingsReader,
  ) {}

  async list({ search, limit, offset }: { search: string; limit: number; offset: number }): Promise<AccountPage> {
    const { database } = this.context
    const matching = 'FROM users WHERE INSTR(normal_name, ?) > 0'
    const count = await database.get<{ total: number }>(`SELECT COUNT(*) AS total ${matching}`, [search])
    const page = `SELECT * ${matching} ORDER BY normal_name LIMIT ? OFFSET ?`
    const users = await database.all<UserRow>(page, [search, limit, offset])
    return { total: count?.total ?? 0, users: await mapInTurn(users, await this.prepareDescribing(users)) }
  }

  async show(uuidOrName: string): Promise<AccountDetail> {
    const { database } = this.context
    const user = await getAccount(database, uuidOrName)
    const describe = await this.prepareDescribing([user])
    const open = (await listOpenSessions(database, user.uuid, nowMicros())).sort(
      (a, b) => b.last_used_at - a.last_used_at,
    )
    const sessions = await mapInTurn(open, async (session) => ({
      uuid: session.uuid,
      device: await describeDevice(session.user_agent),
      userAgent: session.user_agent,
      createdAt: toIsoMillis(session.created_at),
      lastUsedAt: toIsoMillis(session.last_used_at),
    }))
    return { ...(await describe(user)), sessions }
  }

  /** A few statements for a whole page, rather than a few for each account. */
  private async prepareDescribing(users: UserRow[]): Promise<(user: UserRow) => Promise<AdminAccount>> {
    const { database, settings } = this.context
    const now = nowMicros()
    const uuids = users.map(({ uuid }) => uuid)
    const [uses, guarded, plans, holdings] = await Promise.all([
      database.all<{ user_uuid: string; devices: number; last_used_at: number }>(SESSION_USE, [now, uuids]),
      database.all<{ user_uuid: string }>(WITH_SECOND_FACTOR, [uuids, uuids]),
      database.all<SubscriptionRow>('SELECT * FROM subscriptions WHERE user_uuid IN (?)', [uuids]),
      this.holdings.byAccount(database.replica, uuids),
    ])

    return async (user) => {
      const isOwn = (row: { user_uuid: string }): boolean => row.user_uuid === user.uuid
      const use = uses.find(isOwn)
      const { changedAt = 0, items = 0, itemBytes = 0, fileBytes = 0 } = holdings.get(user.uuid) ?? {}
      const { notesBytes = 0, broughtBytes = 0 } = holdings.get(user.uuid) ?? {}
      const lastSync = Math.max(use?.last_used_at ?? 0, changedAt)
      const terms = plans.filter(isOwn)
      const term = effectiveTerm(terms, settings.DEFAULT_PLAN, now)
      const plan = term !== undefined && term.ends_at > now ? term.plan : null
      const pooled = terms.some(({ type }) => type === 'shared')
        ? await quotaOf(database, settings, user.uuid)
        : undefined
      return {
        uuid: user.uuid,
        email: user.email,
        createdAt: toIsoMillis(user.created_at),
        disabled: user.disabled_at !== null,
        twoFactor: guarded.some(isOwn),
        plan,
        quotaBytes: plan === null ? 0 : (pooled?.limit ?? user.upload_limit ?? PLAN_UPLOAD_LIMITS[plan]),
        notesQuotaBytes: notesQuota(settings, user, broughtBytes),
        notesBytes: Math.max(notesBytes, 0),
        addressConfirmed: isConfirmed(user),
        devices: use?.devices ?? 0,
        lastSyncAt: lastSync === 0 ? null : toIsoMillis(lastSync),
        items,
        itemBytes,
        fileBytes,
      }
    }
  }
}
