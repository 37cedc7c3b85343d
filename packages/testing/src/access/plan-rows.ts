import { dataOf } from '../http'
import { forEach, type AccessTable } from './attempt'
import type { Scene } from './scene'

const USER = '/v1/users/{ownUuid}'
const INVITES = '/v1/subscription-invites'

async function sharePlan({ server, victim, invitee, params, secrets }: Scene): Promise<void> {
  dataOf(await server.admin('PUT', `/admin/api/users/${victim.email}/subscription`, { plan: 'PRO_PLAN' }), 'The plan')
  const body = { identifier: invitee.email }
  const answer = await victim.request<{ sharedSubscriptionInvitationUuid: string }>('POST', INVITES, body)
  params.inviteUuid = dataOf(answer, 'The invitation').sharedSubscriptionInvitationUuid
  secrets.push(params.inviteUuid, invitee.email)
}

export const PLAN_ROWS: AccessTable = {
  ...forEach([`GET ${USER}/subscription`, `GET ${USER}/features`], {}),
  'PUT /admin/api/users/{email}/subscription': {
    rightful: ({ server }) => ({ token: server.adminToken, password: '' }),
    request: () => ({ body: { plan: 'PLUS_PLAN' } }),
  },

  [`POST ${INVITES}`]: {
    open: true,
    arrange: sharePlan,
    request: ({ member }) => ({ body: { identifier: member.email } }),
  },
  ...forEach([`GET ${INVITES}`, `GET ${INVITES}/received`], { open: true, arrange: sharePlan }),
  [`POST ${INVITES}/{inviteUuid}/accept`]: { arrange: sharePlan, rightful: ({ invitee }) => invitee },
  [`DELETE ${INVITES}/{inviteUuid}`]: { arrange: sharePlan },

  ...forEach(
    [
      'POST /v1/subscription-tokens',
      `POST ${USER}/requests`,
      'POST /v1/subscriptions/apple_iap_confirm',
      'GET /v2/subscriptions',
      'GET /v1/offline/features',
      'POST /v1/offline/subscription-tokens',
    ],
    { status: 400 },
  ),
}
