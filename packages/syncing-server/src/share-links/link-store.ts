import { nowMicros, toIsoMillis, type Database, type Entity, type Reader } from '@notewarden/platform'
import type { ListedShareLink } from '@notewarden/protocol'
import { removeLargeRows } from '../large-rows'

export interface LinkRow {
  id: string
  user_uuid: string
  size: number
  version: number
  created_at: number
  expires_at: number | null
  envelope: string
  /** Base64. It comes last, so that SQLite reads the other columns without walking through it. */
  content: string
}

export type LinkHead = Omit<LinkRow, 'content'>

export const shareLinkEntity: Entity<LinkRow> = {
  table: 'share_links',
  primaryKey: ['id'],
  columns: {
    id: 'name',
    user_uuid: 'uuid',
    size: 'integer',
    version: 'integer',
    created_at: 'integer',
    expires_at: 'integer?',
    envelope: 'text',
    content: 'text',
  },
}

const HEAD = 'id, user_uuid, size, version, created_at, expires_at, envelope'
export const IS_LIVE = '(expires_at IS NULL OR expires_at > ?)'
const LINKS = { table: 'share_links', key: 'id' }

export function findLink(reader: Reader, id: string): Promise<LinkHead | undefined> {
  return reader.get(`SELECT ${HEAD} FROM share_links WHERE id = ? AND ${IS_LIVE}`, [id, nowMicros()])
}

export function listLinks(reader: Reader, userUuid: string): Promise<LinkHead[]> {
  const statement = `SELECT ${HEAD} FROM share_links WHERE user_uuid = ? AND ${IS_LIVE} ORDER BY created_at DESC, id`
  return reader.all(statement, [userUuid, nowMicros()])
}

export async function shareLinkBytes(reader: Reader, userUuids: readonly string[]): Promise<number> {
  const statement = `SELECT SUM(size) AS bytes FROM share_links WHERE user_uuid IN (?) AND ${IS_LIVE}`
  return (await reader.get<{ bytes: number | null }>(statement, [userUuids, nowMicros()]))?.bytes ?? 0
}

export function removeExpiredLinks(database: Database): Promise<void> {
  return removeLargeRows(database, LINKS, 'expires_at <= ?', nowMicros())
}

export function removeLinksOf(database: Database, userUuid: string): Promise<void> {
  return removeLargeRows(database, LINKS, 'user_uuid = ?', userUuid)
}

export function toListedLink({ id, envelope, size, version, created_at, expires_at }: LinkHead): ListedShareLink {
  const times = {
    created_at: toIsoMillis(created_at),
    expires_at: expires_at === null ? null : toIsoMillis(expires_at),
  }
  return { id, envelope, size, version, ...times }
}
