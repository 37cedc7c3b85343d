import { once } from 'node:events'
import { connect } from 'node:net'
import { Daemon, daemonFolder } from './daemon'
import { LOOPBACK, freePort, type Environment } from './processes'

/** Sends one inline command, such as FLUSHALL, whose answer is a status. */
export async function tellRedis({ REDIS_URL = '' }: Environment, command: string): Promise<void> {
  const socket = connect(Number(new URL(REDIS_URL).port), LOOPBACK)
  try {
    socket.write(`${command}\r\n`)
    const answer = String(await once(socket, 'data', { signal: AbortSignal.timeout(5000) }))
    if (!answer.startsWith('+')) throw new Error(`Redis answered ${command} with ${answer}`)
  } finally {
    socket.destroy()
  }
}

/** A Redis that is not started yet. It keeps nothing across a restart, unless it is told to SAVE. */
export async function installRedis(): Promise<{ daemon: Daemon; settings: Environment }> {
  const folder = daemonFolder('redis')
  const port = String(await freePort())
  const settings = { REDIS_URL: `redis://${LOOPBACK}:${port}` }
  const args = ['--bind', LOOPBACK, '--port', port, '--dir', folder, '--save', '']
  return { daemon: new Daemon(folder, 'redis-server', args, () => tellRedis(settings, 'PING')), settings }
}
