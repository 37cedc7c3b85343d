import type { Migration } from '@notewarden/platform'

export const createPlanInvitations: Migration = {
  name: 'PlanInvitations1797840007000',
  up: (schema) =>
    schema.createTable({
      table: 'plan_invitations',
      primaryKey: ['uuid'],
      columns: {
        uuid: 'uuid',
        inviter_uuid: 'uuid',
        invitee_name: 'name',
        invitee_uuid: 'uuid?',
        status: 'name',
        created_at: 'integer',
        updated_at: 'integer',
      },
      indexes: { by_inviter: ['inviter_uuid'], by_name: ['invitee_name'], by_invitee: ['invitee_uuid'] },
    }),
}
