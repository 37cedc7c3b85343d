import { execFileSync } from 'node:child_process'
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

const AGE_KEYS = `for _, key in ipairs(redis.call('KEYS', ARGV[1])) do
  local left = redis.call('PTTL', key)
  if left >= 0 then redis.call('PEXPIRE', key, string.format('%d', left - ARGV[2])) end
end`

/** Redis keeps its own time, so a shift of a server's clock is taken off the lives of that server's keys. */
export function ageRedisKeys({ REDIS_URL, REDIS_EVENTS_CHANNEL }: Environment, milliseconds: number): void {
  if (!REDIS_URL) return
  const pattern = `${REDIS_EVENTS_CHANNEL || 'events'}:*`
  execFileSync('redis-cli', ['-e', '-u', REDIS_URL, 'EVAL', AGE_KEYS, '0', pattern, String(milliseconds)])
}

/** A Redis that is not started yet. It keeps nothing across a restart, unless it is told to SAVE. */
export async function installRedis(
  program = 'redis-server',
  options: string[] = [],
): Promise<{ daemon: Daemon; settings: Environment }> {
  const folder = daemonFolder('redis')
  const port = String(await freePort())
  const settings = { REDIS_URL: `redis://${LOOPBACK}:${port}` }
  const args = ['--bind', LOOPBACK, '--port', port, '--dir', folder, '--save', '', ...options]
  return { daemon: new Daemon(folder, program, args, () => tellRedis(settings, 'PING')), settings }
}
