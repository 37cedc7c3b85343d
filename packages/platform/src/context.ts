import type { EventPublisher, Signals } from '@notewarden/domain-events'
import type { Database, Transaction } from './database/database'
import type { Logger } from './logger'
import type { Settings } from './settings/declarations'
import type { Secrets } from './settings/secrets'
import type { ShortLivedState } from './short-lived/short-lived-state'

/** What feature code may use. It cannot tell from this which shape it runs in. */
export interface Context {
  settings: Settings
  secrets: Secrets
  logger: Logger
  database: Database
  shortLived: ShortLivedState
  events: EventPublisher<Transaction>
  signals: Signals
}
