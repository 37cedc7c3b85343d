// Generates the passwords of the MySQL and Redis containers, once. Arguments: a folder for each.
import { randomBytes } from 'node:crypto'
import { chmodSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createFileOnce } from '@notewarden/platform'
import { runScript } from './script'

function keep(path: string, text: string): string {
  if (!existsSync(path)) createFileOnce(path, text)
  // MySQL and Redis run as other users. Only the containers that need a password mount its volume.
  chmodSync(path, 0o644)
  return readFileSync(path, 'utf8')
}

const keepPassword = (folder: string): string => keep(join(folder, 'password'), randomBytes(32).toString('hex'))

runScript(() => {
  const [mysql = '', redis = ''] = process.argv.slice(2)
  keepPassword(mysql)
  keep(join(redis, 'redis.conf'), `requirepass ${keepPassword(redis)}\n`)
})
