import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { errorCode } from '@notewarden/platform/settings'

const RECORD_FILE = 'server.json'
/** For the operator's own scripts. A pid alone is never trusted, because the system reuses them. */
const PID_FILE = 'server.pid'

/** A child of the supervisor. It is `waiting` before its turn to start, and between two runs. */
export interface PartStatus {
  name: string
  state: 'waiting' | 'starting' | 'running' | 'stopping' | 'stopped'
  pid?: number
  port?: number
  restarts: number
}

/** The server that runs on a data folder. */
export interface Instance {
  pid: number
  /** Tells this process from a later one with the same pid. */
  birth: string
  port: number
  /** Known once the server is healthy. */
  url?: string
  /** How to start it again, when that is the business of a service manager. */
  startCommand?: string
  /** Only in the services shape. */
  parts?: PartStatus[]
}

function startTimeFromProc(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    // proc(5): after the name, which may hold anything, come the state and, 19 fields on, the start time.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    const bootIdPath = '/proc/sys/kernel/random/boot_id'
    const boot = existsSync(bootIdPath) ? readFileSync(bootIdPath, 'utf8').trim() : ''
    return fields[0] === 'Z' ? undefined : `${boot} ${fields[19]}`
  } catch {
    return undefined
  }
}

function startTimeFromPs(pid: number): string | undefined {
  const env = { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' }
  const { status, stdout } = spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8', env })
  return status === 0 ? stdout.trim() : undefined
}

function startTimeOf(pid: number): string | undefined {
  return process.platform === 'linux' ? startTimeFromProc(pid) : startTimeFromPs(pid)
}

export function isAlive({ pid, birth }: Instance): boolean {
  return Number.isInteger(pid) && pid > 0 && birth !== undefined && startTimeOf(pid) === birth
}

export function findInstance(dataFolder: string): Instance | undefined {
  try {
    const instance = JSON.parse(readFileSync(join(dataFolder, RECORD_FILE), 'utf8')) as Instance | null
    return instance !== null && isAlive(instance) ? instance : undefined
  } catch (error) {
    // A power cut can leave the record empty.
    if (error instanceof SyntaxError || ['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return undefined
    throw error
  }
}

/** Only for the holder of the folder's lock. */
export function recordInstance(dataFolder: string, details: Omit<Instance, 'pid' | 'birth'>): void {
  const path = join(dataFolder, RECORD_FILE)
  writeFileSync(`${path}.new`, JSON.stringify({ pid: process.pid, birth: startTimeOf(process.pid), ...details }))
  renameSync(`${path}.new`, path)
}

export function recordPid(dataFolder: string): void {
  writeFileSync(join(dataFolder, PID_FILE), `${process.pid}\n`)
}

export function forgetInstance(dataFolder: string): void {
  for (const name of [RECORD_FILE, PID_FILE]) rmSync(join(dataFolder, name), { force: true })
}
