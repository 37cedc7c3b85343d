import { z } from 'zod'

export const OLDEST_API = '20161215'
export const FIRST_API_WITH_CONFLICTS = '20190520'
export const FIRST_API_WITH_SESSIONS = '20200115'
export const NEWEST_API = '20240226'

const KNOWN_APIS = [OLDEST_API, FIRST_API_WITH_CONFLICTS, FIRST_API_WITH_SESSIONS, NEWEST_API]
const DATE_PATTERN = /^20\d\d(0[1-9]|1[0-2])[0-3]\d$/

/** A later date counts as the newest version, so that an app update locks nobody out. */
export function isSupportedApi(api: string): boolean {
  return KNOWN_APIS.includes(api) || (DATE_PATTERN.test(api) && api > NEWEST_API)
}

export function isApiAtLeast(api: string, version: string): boolean {
  return /^\d{8}$/.test(api) && api >= version
}

export const apiSchema = z.string().refine(isSupportedApi, `must be one of ${KNOWN_APIS.join(', ')}`)
