import type { Settings } from '@notewarden/platform/settings'
import { formatDuration, type OffsiteStatus } from '@notewarden/protocol'
import { listBackups, type ListedBackup } from '../../snapshots/folder'
import { placeOf } from './address'
import { readRecord } from './records'

const HOUR_MILLISECONDS = 3_600_000
/** The daily snapshot is due after 24 hours, and takes a while. */
const SNAPSHOT_OVERDUE_MILLISECONDS = 25 * HOUR_MILLISECONDS

/** Oldest first. A new copy begins with the newest. One that a wrong clock has dated ahead would hide all later ones. */
export function unsentSnapshots(settings: Settings): ListedBackup[] {
  const sent = readRecord(settings, 'progress')?.snapshot
  const snapshots = listBackups(settings).filter(
    ({ kind, createdAt }) => kind === 'snapshot' && Date.parse(createdAt) < Date.now() + HOUR_MILLISECONDS,
  )
  const later = snapshots.filter(({ createdAt }) => sent !== undefined && createdAt > sent).toReversed()
  const needsBase = sent === undefined || readRecord(settings, 'damage') !== undefined
  return later.length === 0 && needsBase ? snapshots.slice(0, 1) : later
}

function behindSnapshots(settings: Settings, copiedAt: number | undefined): number | undefined {
  const [unsent] = unsentSnapshots(settings)
  if (unsent !== undefined) return Date.parse(unsent.createdAt)
  return settings.SNAPSHOTS && copiedAt !== undefined ? copiedAt + SNAPSHOT_OVERDUE_MILLISECONDS : undefined
}

/** Undefined where there is no off-site copy. It asks no target. */
export function readOffsiteStatus(settings: Settings): OffsiteStatus | undefined {
  if (settings.OFFSITE_URL === undefined) return undefined
  const { copiedAt, behindSince, problem, lostParts = 0, isStopped = false } = readRecord(settings, 'progress') ?? {}
  const isContinuous = settings.DB_TYPE === 'sqlite'
  const since = isContinuous ? behindSince : behindSnapshots(settings, copiedAt)
  return {
    place: placeOf(settings),
    isContinuous,
    copiedAt: copiedAt === undefined ? undefined : new Date(copiedAt).toISOString(),
    lagSeconds: Math.max(Math.floor((Date.now() - (since ?? Infinity)) / 1000), 0),
    isStopped,
    problem,
    lostParts,
    tidyingProblem: readRecord(settings, 'tidying')?.problem,
    check: readRecord(settings, 'check'),
  }
}

export function describeOffsite({ place, copiedAt, lagSeconds, isStopped, problem, lostParts }: OffsiteStatus): string {
  const subject = `The off-site copy at ${place}`
  if (isStopped) return `${subject} gets nothing from this server. ${problem}`
  const lag = lagSeconds === 0 ? 'up to date (lag: 0 seconds)' : `${formatDuration(lagSeconds)} behind`
  if (problem !== undefined && lagSeconds === 0 && copiedAt !== undefined) {
    return `${subject} was last written at ${copiedAt}. ${problem}`
  }
  const state =
    copiedAt === undefined
      ? `has nothing from this server yet${lagSeconds > 0 ? `, and is ${lag}` : ''}`
      : `is ${lag}. Its newest moment is ${copiedAt}`
  const lacks = lostParts > 0 && `It lacks ${lostParts} parts of attachments, which the file store cannot give.`
  return [`${subject} ${state}.`, lacks, problem].filter(Boolean).join(' ')
}
