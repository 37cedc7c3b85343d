import type { ListenOptions, Settings } from '@notewarden/platform'

export function publicListenOptions({ BIND_ADDRESS, EXPOSED_PORT }: Settings): ListenOptions {
  return { host: BIND_ADDRESS, port: EXPOSED_PORT, hostSetting: 'BIND_ADDRESS', portSetting: 'EXPOSED_PORT' }
}
