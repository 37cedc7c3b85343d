import { randomUUID } from 'node:crypto'
import { BadRequest, nowMicros, type Context, type Transaction } from '@notewarden/platform'
import type { ErrorBody, PlanInvitation } from '@notewarden/protocol'
import { findUser, getUser, lockUser, type UserRow } from '../users/user-store'
import { queueMail } from '../mail/queue'
import { bindInvitations, findPendingFor, listPendingFor, listSent, saveInvitation } from './invitation-store'
import type { InvitationRow } from './invitation-store'
import { NO_END, ownTerm, subscriptionIdOf } from './plan-rules'
import { announceRoles } from './role-changes'
import { listSharers, listSubscriptions, subscriptionEntity, type SubscriptionRow } from './subscription-store'

const MAX_OPEN_INVITATIONS = 5
const MAX_LISTED_INVITATIONS = 100

/** The apps look for `success` and `message` beside the usual error. */
class Refused extends BadRequest {
  override toBody(): ErrorBody & { success: false; message: string } {
    return { success: false, message: this.message, ...super.toBody() }
  }
}

function isOpen({ status }: InvitationRow): boolean {
  return status === 'sent' || status === 'accepted'
}

/** Removes every trace of an account from others' plans, and of theirs from its own. The caller holds its lock. */
export async function endSharing(context: Context, transaction: Transaction, user: UserRow): Promise<void> {
  const sharers = await listSharers(transaction, user.uuid)
  await bindInvitations(transaction, user)
  for (const column of ['inviter_uuid', 'invitee_uuid']) {
    await transaction.run(`DELETE FROM plan_invitations WHERE ${column} = ?`, [user.uuid])
  }
  for (const column of ['sponsor_uuid', 'user_uuid']) {
    await transaction.run(`DELETE FROM subscriptions WHERE ${column} = ?`, [user.uuid])
  }
  await announceRoles(context, transaction, sharers)
}

/** Every change to an invitation is made under the lock of its inviter. */
export class Sharing {
  constructor(private readonly context: Context) {}

  invite(inviterUuid: string, name: string): Promise<string> {
    return this.context.database.transaction(async (transaction) => {
      const inviter = await lockUser(transaction, inviterUuid)
      if (!this.mayShare(await listSubscriptions(transaction, inviterUuid))) {
        throw new Refused('Only a running Pro plan of your own can be shared.')
      }
      if (name === inviter.normal_name) throw new Refused('You cannot invite yourself.')
      const sent = await listSent(transaction, inviterUuid)
      const open = sent.filter(isOpen)
      if (open.some(({ invitee_name }) => invitee_name === name)) throw new Refused('This name is invited already.')
      if (open.length >= MAX_OPEN_INVITATIONS) {
        throw new Refused(`A plan can be shared with ${MAX_OPEN_INVITATIONS} people. Cancel an invitation first.`)
      }

      const surplus = sent.filter((row) => !isOpen(row)).slice(0, Math.max(0, sent.length + 1 - MAX_LISTED_INVITATIONS))
      await transaction.run('DELETE FROM plan_invitations WHERE uuid IN (?)', [surplus.map(({ uuid }) => uuid)])
      const uuid = randomUUID()
      const now = nowMicros()
      await saveInvitation(transaction, {
        uuid,
        inviter_uuid: inviterUuid,
        invitee_name: name,
        invitee_uuid: null,
        status: 'sent',
        created_at: now,
        updated_at: now,
      })
      const notice = { userUuid: inviterUuid, at: now, to: name, invitationUuid: uuid }
      await queueMail(this.context, transaction, inviter, 'plan-invited', notice)
      return uuid
    })
  }

  async sentBy(userUuid: string): Promise<PlanInvitation[]> {
    return this.describe(await listSent(this.context.database, userUuid))
  }

  async waitingFor(userUuid: string): Promise<PlanInvitation[]> {
    const { database } = this.context
    return this.describe(await listPendingFor(database, await getUser(database, userUuid), MAX_LISTED_INVITATIONS))
  }

  /** Takes the place of a plan that someone else shares with the invitee. */
  accept(inviteeUuid: string, uuid: string): Promise<void> {
    return this.context.database.transaction(async (transaction) => {
      const invitee = await lockUser(transaction, inviteeUuid)
      const seen = await findPendingFor(transaction, invitee, uuid)
      const inviter = seen && (await findUser(transaction, seen.inviter_uuid, transaction.forUpdate))
      // It may have been cancelled while we waited for the lock.
      const invitation = inviter && (await findPendingFor(transaction, invitee, uuid))
      if (inviter === undefined || invitation === undefined) throw new Refused('No such invitation waits for you.')
      const terms = await listSubscriptions(transaction, inviter.uuid)
      if (!this.mayShare(terms)) throw new Refused("The inviter's Pro plan has ended.")

      const now = nowMicros()
      await transaction.run(
        "UPDATE plan_invitations SET status = 'declined', updated_at = ? WHERE invitee_uuid = ? AND status = 'accepted'",
        [now, inviteeUuid],
      )
      await saveInvitation(transaction, { ...invitation, invitee_uuid: inviteeUuid, status: 'accepted' })
      const granted = terms.find(({ type }) => type === 'regular')
      const shared: SubscriptionRow = {
        user_uuid: inviteeUuid,
        type: 'shared',
        uuid: randomUUID(),
        plan: granted?.plan ?? 'default',
        ends_at: granted?.ends_at ?? NO_END,
        sponsor_uuid: inviter.uuid,
        created_at: now,
        updated_at: now,
      }
      await transaction.insert(subscriptionEntity, [shared], 'replace')
      await announceRoles(this.context, transaction, [inviteeUuid])
    })
  }

  /** The invitee keeps its files. */
  cancel(inviterUuid: string, uuid: string): Promise<void> {
    return this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, inviterUuid)
      const invitation = await transaction.get<InvitationRow>(
        `SELECT * FROM plan_invitations WHERE uuid = ? AND inviter_uuid = ? ${transaction.forUpdate}`,
        [uuid, inviterUuid],
      )
      if (invitation === undefined) throw new Refused('You have sent no such invitation.')
      await saveInvitation(transaction, { ...invitation, status: 'canceled' })
      if (invitation.status !== 'accepted' || invitation.invitee_uuid === null) return
      await transaction.run('DELETE FROM subscriptions WHERE user_uuid = ? AND sponsor_uuid = ?', [
        invitation.invitee_uuid,
        inviterUuid,
      ])
      await announceRoles(this.context, transaction, [invitation.invitee_uuid])
    })
  }

  private mayShare(terms: readonly SubscriptionRow[]): boolean {
    const own = ownTerm(terms, this.context.settings.DEFAULT_PLAN)
    return own?.plan === 'PRO_PLAN' && own.ends_at > nowMicros()
  }

  private async describe(rows: readonly InvitationRow[]): Promise<PlanInvitation[]> {
    const inviters = await this.context.database.all<{ uuid: string; email: string; plan_uuid: string | null }>(
      `SELECT u.uuid, u.email, p.uuid AS plan_uuid FROM users u
       LEFT JOIN subscriptions p ON p.user_uuid = u.uuid AND p.type = 'regular' WHERE u.uuid IN (?)`,
      [rows.map(({ inviter_uuid }) => inviter_uuid)],
    )
    return rows.flatMap((row) => {
      const inviter = inviters.find(({ uuid }) => uuid === row.inviter_uuid)
      if (inviter === undefined) return []
      return {
        uuid: row.uuid,
        inviterIdentifier: inviter.email,
        inviterIdentifierType: 'email',
        inviteeIdentifier: row.invitee_name,
        inviteeIdentifierType: row.invitee_name.includes('@') ? 'email' : 'hash',
        status: row.status,
        subscriptionId: subscriptionIdOf(inviter.plan_uuid ?? inviter.uuid),
        createdAt: row.created_at,
        updatedAt: row.updated_at,
      }
    })
  }
}
