import type { AccessTable } from './attempt'

export const PLAN_ROWS: AccessTable = {
  'GET /v1/users/{ownUuid}/subscription': {},
  'PUT /admin/api/users/{email}/subscription': {
    rightful: ({ server }) => ({ token: server.adminToken, password: '' }),
    request: () => ({ body: { plan: 'PLUS_PLAN' } }),
  },
}
