import type { Logger } from '../logger'
import { errorMessage } from '../operator-error'
import type { Reader, SqlValue } from './database'

const REST_MILLISECONDS = 10_000

/** A replica that has failed is left alone for a while, so that only one request in many waits for its timeout. */
export function withFallback(replica: Reader, primary: Reader, logger: Logger): Reader {
  let restsUntil = 0

  async function read<Result>(from: (reader: Reader) => Promise<Result>): Promise<Result> {
    if (performance.now() < restsUntil) return from(primary)
    const result = await from(replica).catch((error: Error) => {
      restsUntil = performance.now() + REST_MILLISECONDS
      const reason = errorMessage(error.cause ?? error)
      logger.warn(`The replica failed (${reason}), so the primary answers. Check DB_REPLICA_HOST.`)
    })
    return result ?? from(primary)
  }

  return {
    dialect: primary.dialect,
    all: <Row>(statement: string, values?: readonly SqlValue[]) => read((from) => from.all<Row>(statement, values)),
    get: <Row>(statement: string, values?: readonly SqlValue[]) => read((from) => from.get<Row>(statement, values)),
  }
}
