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
  return async (settings, logger, onStop) => {
    const context = await openPartContext(settings, logger, onStop)
    const listener = await listen(createInnerApp(context, await SERVICES[name](context)), {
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
