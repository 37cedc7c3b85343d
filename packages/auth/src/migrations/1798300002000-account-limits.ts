import type { Migration } from '@notewarden/platform'

export const addAccountLimits: Migration = {
  name: 'AccountLimits1798300002000',
  async up(schema) {
    await schema.addColumn('users', 'notes_limit', 'integer?')
    await schema.addColumn('users', 'confirmation', 'name?')
  },
}
