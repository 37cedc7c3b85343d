// Reads a .env from standard input, checks it with the environment, and prints both as a file for Docker Compose.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { DECLARATIONS, loadSettings, type LoadedSettings } from '@notewarden/platform/settings'
import { publicUrl } from '../lifecycle/addresses'
import { runScript } from './script'

const SET_BY_COMPOSE =
  /^(DATA_DIR|FILE_UPLOAD_PATH|PORT|SERVICE_BIND_ADDRESS|(REDIS|AUTH_SERVER|SYNCING_SERVER_JS|FILES_SERVICE)_URL|DB_(?!DEBUG_LEVEL).*)$/

function check(envFile: Buffer): LoadedSettings {
  const home = mkdtempSync(join(tmpdir(), 'notewarden-'))
  try {
    writeFileSync(join(home, '.env'), envFile)
    return loadSettings({ home, environment: { ...process.env, DB_TYPE: 'mysql', DB_HOST: 'mysql' } })
  } finally {
    rmSync(home, { recursive: true })
  }
}

/** Between double quotes Compose reads backslash escapes, and `$$` as `$`. */
function quote(value: string): string {
  return `"${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('$', '$$$$')}"`
}

runScript(async () => {
  const envFile = await buffer(process.stdin)
  const { settings, written, warnings } = check(envFile)

  for (const warning of warnings) console.error(warning)
  console.log('# Written by server.sh from .env. While this file exists, server.sh drives the containers.')
  console.log(`# Address: ${publicUrl(settings)}`)
  const ignored: string[] = []
  for (const name of Object.keys(DECLARATIONS)) {
    const given = written.get(name)
    const value = name === 'BIND_ADDRESS' && given?.value === 'localhost' ? '127.0.0.1' : given?.value
    if (value && !SET_BY_COMPOSE.test(name)) console.log(`${name}=${quote(value)}`)
    else if (given?.source === '.env') ignored.push(given.name)
  }
  if (ignored.length > 0) console.error(`${ignored.join(', ')} in .env is ignored: docker-compose.yml decides that.`)
})
