import { connectionLimits, createGateway, type Backend, type GatewayContext } from '@notewarden/api-gateway'
import type { Https } from '@notewarden/api-gateway/https'
import { certificateFiles, type GatewayRecords, type ListenOptions, type Listener } from '@notewarden/platform'
import type { Logger, Settings, Upgrades } from '@notewarden/platform'
import { listen } from '@notewarden/platform/serving'
import { isTrial } from '../lifecycle/trial-mode'
import type { Tracing } from '../tracing/open-tracing'

export interface BehindThePort {
  backend: Backend
  upgrades: Upgrades | undefined
  records: GatewayRecords
  tracing: Tracing
}

export function publicListenOptions(settings: Settings, logger: Logger): ListenOptions {
  const files = certificateFiles(settings)
  return {
    host: settings.BIND_ADDRESS,
    port: settings.EXPOSED_PORT,
    hostSetting: 'BIND_ADDRESS',
    portSetting: 'EXPOSED_PORT',
    connections: connectionLimits(settings),
    tls: files && { files, logger },
  }
}

async function openHttps(context: GatewayContext, records: GatewayRecords): Promise<Https | undefined> {
  if (context.settings.TLS === 'off') return undefined
  return (await import('@notewarden/api-gateway/https')).openHttps({ ...context, records })
}

async function announce(
  { settings, logger }: GatewayContext,
  https: Https | undefined,
): Promise<{ stop(): Promise<void> } | undefined> {
  if (!settings.ANNOUNCE) return undefined
  return (await import('@notewarden/api-gateway/announce')).startAnnouncing(settings, logger, https?.setNameTaken)
}

/** The gateway on its port, with its certificate and its name on the network. */
export async function openPublicPort(
  context: GatewayContext,
  { backend, upgrades, records, tracing }: BehindThePort,
): Promise<Pick<Listener, 'port' | 'close'>> {
  const https = await openHttps(context, records)
  const options = publicListenOptions(context.settings, context.logger)
  const gateway = createGateway({ ...context, certificates: https }, backend)
  const listener = await listen(tracing.gateway(gateway), { ...options, tls: https ?? options.tls, upgrades })
  // A release on trial must not be seen from outside.
  if (!isTrial()) await https?.begin()
  const announcer = isTrial() ? undefined : await announce(context, https)
  return {
    port: listener.port,
    async close() {
      await Promise.all([https?.stop(), announcer?.stop(), listener.close()])
    },
  }
}
