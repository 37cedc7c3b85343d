import { existsSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { homedir } from 'node:os'
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path'

export type Environment = Record<string, string>

export const LOOPBACK = '127.0.0.1'

/** Where `.ci/run` puts the programs from conda-forge. */
const TOOLS = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'notewarden')

/** A name such as `mysql-8.4/mysqld` asks for the program of that set of tools, so that versions can stand side by side. */
export function findProgram(name: string): string | undefined {
  if (name.includes('/')) {
    const path = resolve(TOOLS, dirname(name), isAbsolute(name) ? '' : 'bin', basename(name))
    return existsSync(path) ? path : undefined
  }
  // Debian leaves the sbin folders out of an ordinary user's PATH.
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin']
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path))
}

export async function freePort(): Promise<number> {
  const probe = createServer()
  await new Promise<void>((resolve) => probe.listen(0, LOOPBACK, resolve))
  const { port } = probe.address() as AddressInfo
  await new Promise((resolve) => probe.close(resolve))
  return port
}
