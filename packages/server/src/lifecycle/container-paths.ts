// In a container, what is written outside a volume goes with the container.
import { existsSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { OperatorError, type Settings } from '@notewarden/platform/settings'

/** Only a container that runs a server has this file. Docker does not tell a health check which command that is. */
export const rolePath = (): string => join(tmpdir(), 'notewarden-role')

/** `mountInfo` is the text of /proc/self/mountinfo. */
export function isOnVolume(path: string, mountInfo: string): boolean {
  const mounts = mountInfo.split('\n').flatMap((line) => {
    const [, escaped, type] = /^(?:\S+ ){4}(\S+) .* - (\S+)/.exec(line) ?? []
    const point = escaped?.replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))
    return point !== undefined && `${path}/`.startsWith(point.replace(/\/?$/, '/')) ? [{ point, type }] : []
  })
  const innermost = mounts.sort((a, b) => a.point.length - b.point.length).at(-1)
  return innermost !== undefined && innermost.point !== '/' && innermost.type !== 'tmpfs'
}

function isFleeting(path: string): boolean {
  return process.env.NOTEWARDEN_IMAGE === 'true' && !isOnVolume(path, readFileSync('/proc/self/mountinfo', 'utf8'))
}

export function refuseFleetingFolders(settings: Settings): void {
  for (const name of ['BACKUP_DIR', 'FILE_UPLOAD_PATH'] as const) {
    const folder = settings[name]
    if (folder === undefined || !isFleeting(folder)) continue
    throw new OperatorError(
      `${name} names ${folder}, which is not mounted into the container: mount it as a volume, or start with "./server.sh start --docker", which does.`,
    )
  }
}

/** A server's container stays, so "docker cp" can fetch a file from it. */
export function refuseFleetingFile(path: string): void {
  if (!isFleeting(path) || existsSync(rolePath())) return
  throw new OperatorError(`${path} would be lost with this container: write "backup - > FILE", or use ./server.sh.`)
}
