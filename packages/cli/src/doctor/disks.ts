import { accessSync, constants, existsSync, statSync, statfsSync } from 'node:fs'
import { dirname } from 'node:path'
import { backupFolder } from '@notewarden/backup/status'
import { knownFreeBytes, uploadsFolder, type Settings } from '@notewarden/platform'
import { refuseFolderWithoutLocks } from '@notewarden/platform/sqlite'
import { fail, ok, warn, type Finding } from './findings'

const MIB = 1024 * 1024

/** By the numbers in Linux's statfs(2). */
const NETWORK_FILE_SYSTEMS: Record<number, string> = {
  0x6969: 'NFS',
  0x517b: 'SMB',
  0xfe534d42: 'SMB',
  0xff534d42: 'SMB',
  0x00c36400: 'Ceph',
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path))
}

async function checkFolder(folder: string, reserveMegabytes: number): Promise<Finding> {
  const existing = nearestExisting(folder)
  if (!statSync(existing).isDirectory()) return fail(`${existing} is a file. Move it, or name another folder.`)
  try {
    accessSync(existing, constants.W_OK)
  } catch {
    return fail(`${existing} is not writable. Give this user access to it.`)
  }
  const bytes = await knownFreeBytes(existing)
  if (bytes === undefined) return ok(`${folder} is writable, and does not tell how much is free.`)
  const free = Math.floor(bytes / MIB)
  const room = `${free} MiB free for ${folder}`
  if (free < reserveMegabytes) {
    return fail(`${room}, less than DISK_RESERVE_MEGABYTES, so uploads, sign-ups or snapshots stop. Free some space.`)
  }
  return free < 2 * reserveMegabytes ? warn(`${room}, close to the reserve. Free some space.`) : ok(`${room}.`)
}

export function checkDisks(settings: Settings): Promise<Finding[]> {
  const others = [uploadsFolder(settings), backupFolder(settings)].filter(
    (folder) => existsSync(folder) || dirname(folder) !== settings.DATA_DIR,
  )
  return Promise.all([settings.DATA_DIR, ...others].map((path) => checkFolder(path, settings.DISK_RESERVE_MEGABYTES)))
}

export function checkLocks({ DATA_DIR, DB_TYPE }: Settings): Finding[] {
  const existing = nearestExisting(DATA_DIR)
  refuseFolderWithoutLocks(existing)
  const share = NETWORK_FILE_SYSTEMS[statfsSync(existing).type >>> 0]
  if (share === undefined || DB_TYPE !== 'sqlite') return []
  return [warn(`${DATA_DIR} is on ${share}, where SQLite can be damaged: put DATA_DIR on a local disk.`)]
}
