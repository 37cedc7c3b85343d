import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'
import { parseEnvFile } from './env-file'
import { loadSettings } from './load-settings'
import { renderEnvSample } from './sample'

const CLEAN = 'EXPOSED_PORT=4000\nDB_PASSWORD=pä#ss word\n'
const utf16 = (text) => Buffer.from(text, 'utf16le')

function load(file, environment = {}, lenient = false) {
  const home = scratchFolder()
  writeFileSync(join(home, '.env'), file)
  return { home, ...loadSettings({ home, environment, lenient }) }
}

describe('.env', () => {
  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16 LE', utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 BE', utf16(`\ufeff${CLEAN}`).swap16()],
    ['UTF-16 without a mark', utf16(CLEAN)],
    ['quotes', `EXPOSED_PORT="4000"\nDB_PASSWORD='pä#ss word'`],
    ['curly quotes', 'EXPOSED_PORT=“4000”\nDB_PASSWORD=‘pä#ss word’'],
    ['spaces and export', '  export EXPOSED_PORT = 4000 \nexport\tDB_PASSWORD =  pä#ss word'],
    ['comments', '# a\n\nEXPOSED_PORT=4000 # b\nDB_PASSWORD="pä#ss word" # "c"\n'],
  ])('with %s reads like a clean one', (_name, file) => {
    expect(parseEnvFile(Buffer.from(file))).toEqual({
      values: { EXPOSED_PORT: '4000', DB_PASSWORD: 'pä#ss word' },
      problems: [],
    })
  })

  it('expands nothing', () => {
    expect(load('DB_PASSWORD="$HOME `id` \\n \\""').settings.DB_PASSWORD).toBe('$HOME `id` \\n "')
  })

  it.each([
    ['a line without a name', '\nhunter2', 'Line 2 of .env must have the form NAME=value.'],
    [
      'an open quote',
      'DB_PASSWORD="hunter2',
      'Line 1 of .env (DB_PASSWORD) has a quote that does not end with the value.',
    ],
    [
      'a code page',
      Buffer.from('DB_PASSWORD=ä', 'latin1'),
      'Line 1 of .env (DB_PASSWORD) is not UTF-8. Save the file as UTF-8.',
    ],
  ])('with %s is refused without showing the line', (_name, file, message) => {
    expect(() => load(file)).toThrow(new Error(message))
  })

  it('that is a folder is refused', () => {
    const home = scratchFolder()
    mkdirSync(join(home, '.env'))
    expect(() => loadSettings({ home, environment: {} })).toThrow('Make it a file')
  })
})

describe('settings', () => {
  it('come from the environment, then the file, then the defaults', () => {
    const { settings, home } = load('EXPOSED_PORT=1\nDB_PORT=2\nDB_HOST=', { EXPOSED_PORT: '3' })
    expect(settings).toMatchObject({ EXPOSED_PORT: 3, DB_PORT: 2, DB_HOST: '127.0.0.1', DATA_DIR: join(home, 'data') })
  })

  it('that are wrong are all reported at once', () => {
    expect(() => load('EXPOSED_PORT=70000\nPUBLIC_URL=notes', { DB_TYPE: 'postgres' })).toThrow(
      /^EXPOSED_PORT in \.env must.*\nPUBLIC_URL in \.env must.*\nDB_TYPE in the environment must be one of sqlite, mysql\.$/,
    )
  })

  it('that are wrong fall back to the default when read leniently', () => {
    expect(load('EXPOSED_PORT=x\nDATA_DIR=/srv/n', {}, true).settings).toMatchObject({
      EXPOSED_PORT: 3000,
      DATA_DIR: '/srv/n',
    })
  })

  it('that are unknown get a warning', () => {
    expect(load('EXPOSED_PROT=1').warnings).toEqual([expect.stringContaining('EXPOSED_PROT')])
  })

  it('keep their defaults when every line of the sample is switched on', () => {
    const environment = { DATA_DIR: '/srv/n' }
    const { settings, warnings } = load(renderEnvSample().replace(/^#(?=[A-Z])/gm, ''), environment)
    expect(settings).toEqual(load('', environment).settings)
    expect(warnings).toEqual([])
  })
})
