import { readOffsiteStatus } from '@notewarden/backup/status'
import { SERVICE_NAMES } from '@notewarden/domain-events'
import { SECOND, bytesAboveReserve, nowMicros, type Context, type Figure } from '@notewarden/platform'

const TOTALS = [
  ['accounts', 'Accounts.', 'COUNT(*)', 'users'],
  ['sessions', 'Sessions that are not revoked.', 'COUNT(*)', 'sessions WHERE revoked_at IS NULL'],
  ['items', 'Notes, tags and other items that are not deleted.', 'SUM(items)', 'note_usage'],
  ['item_bytes', 'The size of those items.', 'SUM(item_bytes)', 'note_usage'],
  ['files', 'Attachments.', 'COUNT(*)', 'files'],
  ['file_bytes', 'The size of the attachments.', 'SUM(size)', 'files'],
] as const

interface Backlog {
  service: string
  waiting: number
  failing: number
  earliest: number
}

/** The workers serve no HTTP, so their state is read from the outbox. */
async function readBacklog({ database }: Context): Promise<Figure[]> {
  const rows = await database.all<Backlog>(
    `SELECT service, COUNT(payload) AS waiting, COUNT(CASE WHEN failures > 0 THEN 1 END) AS failing,
     MIN(due_at) AS earliest FROM outbox WHERE service IN (?) GROUP BY service`,
    [SERVICE_NAMES],
  )
  const perService = (name: string, help: string, read: (row: Backlog) => number): Figure => ({
    name,
    help,
    samples: rows.map((row) => ({ labels: { service: row.service }, value: read(row) })),
  })
  return [
    perService('events_waiting', 'Events that are not done yet.', ({ waiting }) => waiting),
    perService('events_failing', 'Events and jobs whose last try failed.', ({ failing }) => failing),
    perService('worker_lag_seconds', 'How long the oldest due work has waited.', ({ earliest }) =>
      Math.max(0, (nowMicros() - earliest) / SECOND),
    ),
  ]
}

function readOffsite({ settings }: Context): Figure[] {
  const status = readOffsiteStatus(settings)
  if (status === undefined) return []
  const { lagSeconds, copiedAt, problem, check } = status
  const figures = [
    ['offsite_lag_seconds', 'How long the oldest change has waited for the off-site copy.', lagSeconds],
    ['offsite_newest_timestamp_seconds', 'Its newest moment, or 0.', copiedAt ? Date.parse(copiedAt) / 1000 : 0],
    [
      'offsite_failing',
      '1 if it cannot be written, or failed its check.',
      Number(!!problem || check?.isWhole === false),
    ],
  ] as const
  return figures.map(([name, help, value]) => ({ name, help, samples: [{ value }] }))
}

function readCluster({ database }: Context): Figure[] {
  const nodes = database.clusterNodes?.()
  if (nodes === undefined) return []
  const samples = nodes.map(({ name, isUp }) => ({ labels: { node: name }, value: Number(isUp) }))
  return [{ name: 'database_node_up', help: '1 if this node of the database cluster can serve.', samples }]
}

export async function readFigures(context: Context): Promise<Figure[]> {
  const { database, settings } = context
  const figures = [...(await readBacklog(context)), ...readOffsite(context), ...readCluster(context)]
  for (const [name, help, aggregate, source] of TOTALS) {
    const row = await database.get<{ total: number | string | null }>(`SELECT ${aggregate} AS total FROM ${source}`)
    figures.push({ name, help, samples: [{ value: Number(row?.total ?? 0) }] })
  }
  const samples = [{ value: await bytesAboveReserve(settings.DATA_DIR, settings) }]
  return [...figures, { name: 'disk_available_bytes', help: 'Free space in DATA_DIR above the reserve.', samples }]
}
