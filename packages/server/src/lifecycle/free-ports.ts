import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'

export const LOOPBACK = '127.0.0.1'

/** All are held at once, so that they differ. */
export async function freePorts(count: number, except: number): Promise<number[]> {
  const probes = Array.from({ length: count + 1 }, () => createServer().listen(0, LOOPBACK))
  await Promise.all(probes.map((probe) => once(probe, 'listening')))
  const ports = probes.map((probe) => (probe.address() as AddressInfo).port)
  await Promise.all(probes.map((probe) => once(probe.close(), 'close')))
  return ports.filter((port) => port !== except).slice(0, count)
}
