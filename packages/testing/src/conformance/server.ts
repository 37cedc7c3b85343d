import { once } from 'node:events'
import { createServer } from 'node:net'
import { installMariaDb } from '../mariadb'
import { LOOPBACK, findProgram, type Environment } from '../processes'
import { installRedis } from '../redis'
import { cleanUpLater } from '../scratch'
import { startServer, type TestServer } from '../test-server'

/** The tests name this port, and only there does the library believe the roles that a server reports. */
const PORT = 3123

const ASSUMED_SETTINGS = {
  EXPOSED_PORT: String(PORT),
  DEFAULT_PLAN: 'none',
  ACCESS_TOKEN_AGE: '4',
  REFRESH_TOKEN_AGE: '10',
  REVISIONS_FREQUENCY: '2',
  CONTENT_SIZE_TRANSFER_LIMIT: '100000',
  HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES: '1',
}

/** Otherwise another server could answer the health check, and receive the suite's hundreds of accounts. */
export async function requireFreePort(): Promise<void> {
  const probe = createServer().listen(PORT, LOOPBACK)
  await once(probe, 'listening').catch((cause: unknown) => {
    throw new Error(`The suite needs port ${PORT}. Stop the program that uses it.`, { cause })
  })
  await once(probe.close(), 'close')
}

async function startMariaDbAndRedis(): Promise<Environment> {
  const missing = ['mariadbd', 'redis-server'].find((program) => findProgram(program) === undefined)
  if (missing !== undefined) throw new Error(`The services shape needs ${missing}. Install it.`)
  const all: Environment = {}
  for (const install of [installMariaDb, installRedis]) {
    const { daemon, settings } = await install()
    cleanUpLater(() => daemon.remove())
    await daemon.start()
    Object.assign(all, settings)
  }
  return all
}

export async function startSuiteServer(shape: 'embedded' | 'services'): Promise<TestServer> {
  const stores = shape === 'services' ? await startMariaDbAndRedis() : {}
  await requireFreePort()
  return startServer({ ...stores, ...ASSUMED_SETTINGS })
}
