import { BadRequest } from '@notewarden/platform'
import type { SyncRequest } from '@notewarden/protocol'
import { z } from 'zod'
import { AFTER_EVERY_UUID, BEFORE_EVERY_UUID, BEGINNING } from '../items/item-index'

export const MAX_OWN_WRITES = 16

const positionSchema = z.object({
  after: z.object({ updated_at: z.int(), uuid: z.string().max(36) }),
  /** Messages, invitations and the like have pages, and so a time, of their own. */
  recordsAfter: z.int(),
  /** Set when some of them up to that time are still due: those after this one. */
  recordsDueAfter: z.int().optional(),
  /** Set during a first sync: the device never held what was deleted by `began`. */
  firstSync: z.object({ began: z.int(), hasKeys: z.boolean() }).optional(),
  /** Set while a device that has seen what a restore lost is shown every item again. */
  replay: z.object({ restoredAt: z.int(), keysAfter: z.int() }).optional(),
  /** The spans (from, to] in which this device saved while it was paging. It is not sent those items back. */
  ownWrites: z.array(z.tuple([z.int(), z.int()])).max(MAX_OWN_WRITES),
})

/** How far a device has read. */
export type Position = z.infer<typeof positionSchema>

/** A device with nothing. Only one that sent no token at all gets its keys first. */
export type Start = { isNew: true; wantsKeysFirst: boolean }

function encode(text: string): string {
  return Buffer.from(text).toString('base64')
}

/** The official format, so that a device can move between servers in either direction. */
export function toSyncToken(micros: number): string {
  const time = Math.max(micros, 0)
  const fraction = String(time % 1_000_000)
    .padStart(6, '0')
    .replace(/0+$/, '')
  return encode(`2:${Math.floor(time / 1_000_000)}${fraction && `.${fraction}`}`)
}

export function toCursorToken(position: Position): string {
  return encode(`3:${JSON.stringify(position)}`)
}

/** By digits: a float of seconds cannot hold every microsecond. */
function parseSeconds(text: string): number {
  const [, whole, fraction = ''] = /^(\d+)(?:\.(\d*))?$/.exec(text.trim()) ?? []
  return Number(whole) * 1_000_000 + Number(fraction.padEnd(6, '0').slice(0, 6))
}

function parseCursor(json: string): Position | undefined {
  try {
    return positionSchema.parse(JSON.parse(json))
  } catch {
    return undefined
  }
}

export function readPosition({
  sync_token,
  cursor_token,
}: Pick<SyncRequest, 'sync_token' | 'cursor_token'>): Position | Start {
  const token = cursor_token || sync_token
  if (!token) return { isNew: true, wantsKeysFirst: token !== '' }

  const text = Buffer.from(token, 'base64').toString()
  const format = text.slice(0, 2)
  const value = text.slice(2)
  if (format === '1:' || format === '2:') {
    const time = format === '1:' ? Date.parse(value) * 1000 : parseSeconds(value)
    if (!Number.isSafeInteger(time)) return { isNew: true, wantsKeysFirst: false }
    // An official cursor includes its own time.
    const uuid = cursor_token ? BEFORE_EVERY_UUID : AFTER_EVERY_UUID
    return { after: { updated_at: time, uuid }, recordsAfter: time, ownWrites: [] }
  }
  const position = format === '3:' ? parseCursor(value) : undefined
  if (position === undefined) {
    throw new BadRequest(`${cursor_token ? 'cursor_token' : 'sync_token'} is not a token of this server.`)
  }
  return position
}

export function firstPosition(began: number, hasKeys: boolean): Position {
  return { after: BEGINNING, recordsAfter: BEGINNING.updated_at, firstSync: { began, hasKeys }, ownWrites: [] }
}

export function withOwnWrite(spans: Position['ownWrites'], from: number, to: number): Position['ownWrites'] {
  if (to === from) return spans
  const last = spans.at(-1)
  if (last?.[1] === from) return [...spans.slice(0, -1), [last[0], to]]
  return [...spans.slice(1 - MAX_OWN_WRITES), [from, to]]
}
