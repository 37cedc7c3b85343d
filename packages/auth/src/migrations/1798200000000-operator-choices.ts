import type { Migration } from '@notewarden/platform'

export const createOperatorChoices: Migration = {
  name: 'OperatorChoices1798200000000',
  up: (schema) =>
    schema.createTable({ table: 'operator_choices', primaryKey: ['name'], columns: { name: 'name', value: 'text' } }),
}
