import { join } from 'node:path'
import { DECLARATIONS, type Settings } from '@notewarden/platform/settings'
import { EXECUTABLE, homeFolder } from '@notewarden/platform/installation'
import { LOOPBACK, freePorts } from '../lifecycle/free-ports'
import type { Launch } from './child'

const ADDRESS_SETTINGS = {
  auth: 'AUTH_SERVER_URL',
  'syncing-server': 'SYNCING_SERVER_JS_URL',
  files: 'FILES_SERVICE_URL',
}
const HIDDEN_FROM_GATEWAY = /^(DB|S3)_/

export interface PartLaunch extends Launch {
  port?: number
}

function inheritedEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NOTEWARDEN_HOME: homeFolder(), NOTEWARDEN_BACKGROUND: undefined }
}

/** Empty rather than absent, because the environment wins over `.env`. */
function withoutStorageSettings(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const hidden = Object.keys({ ...DECLARATIONS, ...environment }).filter((name) => HIDDEN_FROM_GATEWAY.test(name))
  return { ...environment, ...Object.fromEntries(hidden.map((name) => [name, ''])) }
}

export function planPreparation(): Launch {
  return { name: 'server', args: [join(__dirname, 'prepare.js')], environment: inheritedEnvironment() }
}

export async function planParts(settings: Settings): Promise<{ gateway: PartLaunch; inner: PartLaunch[] }> {
  const entries = Object.entries(ADDRESS_SETTINGS)
  const ports = await freePorts(entries.length, settings.EXPOSED_PORT)
  const services = entries.map(([name, setting], index) => ({ name, setting, port: ports[index] }))
  const environment = {
    ...inheritedEnvironment(),
    ...Object.fromEntries(services.map(({ setting, port }) => [setting, `http://${LOOPBACK}:${port}`])),
    SERVICE_BIND_ADDRESS: LOOPBACK,
    PORT: '',
  }
  return {
    gateway: {
      name: 'api-gateway',
      port: settings.EXPOSED_PORT,
      args: [EXECUTABLE, 'serve', 'api-gateway'],
      environment: withoutStorageSettings(environment),
    },
    inner: [
      ...services.map(({ name, port }) => ({ name, port, args: [EXECUTABLE, 'serve', name], environment })),
      ...services.map(({ name }) => ({ name: `${name}-worker`, args: [EXECUTABLE, 'work', name], environment })),
    ],
  }
}
