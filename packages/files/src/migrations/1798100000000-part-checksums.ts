import type { Migration } from '@notewarden/platform'

export const addPartChecksums: Migration = {
  name: 'PartChecksums1798100000000',
  up: (schema) => schema.addColumn('file_parts', 'sha256', 'name?'),
}
