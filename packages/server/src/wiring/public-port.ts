import { connectionLimits } from '@notewarden/api-gateway'
import { certificateFiles, type ListenOptions, type Logger, type Settings } from '@notewarden/platform'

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
