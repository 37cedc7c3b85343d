import type { ServiceName } from '@notewarden/domain-events'
import { innerPort } from '@notewarden/platform'
import { listen } from '@notewarden/platform/serving'
import { rememberData } from '../wiring/open-data'
import { SERVICES } from '../wiring/services'
import { openPartContext } from './context'
import { createInnerApp } from './inner-app'
import type { StartPart } from './run-part'

// Room for all that the gateway accepts from a client, and its token.
const MAX_HEADER_BYTES = 64 * 1024
const IDLE_GRACE_MILLISECONDS = 200

export function servicePart(name: ServiceName): StartPart {
  return async (settings, logger, onStop, tracing) => {
    const context = tracing.context(await openPartContext(settings, logger, onStop))
    const app = createInnerApp(context, await SERVICES[name](context))
    const listener = await listen(tracing.innerApp(app), {
      host: settings.SERVICE_BIND_ADDRESS,
      port: innerPort(settings, name),
      hostSetting: 'SERVICE_BIND_ADDRESS',
      portSetting: 'PORT',
      maxHeaderBytes: MAX_HEADER_BYTES,
      idleGraceMilliseconds: IDLE_GRACE_MILLISECONDS,
    })
    onStop(() => listener.close())
    rememberData(settings, logger)
    return `Listening on ${settings.SERVICE_BIND_ADDRESS}, port ${listener.port}.`
  }
}
