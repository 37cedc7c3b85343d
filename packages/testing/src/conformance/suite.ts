import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'

/** The library, and the versions that its own test page loads. */
const PACKAGES = {
  '@standardnotes/snjs': '2.211.1',
  '@standardnotes/sncrypto-web': '1.14.11',
  chai: '4.3.6',
  'chai-subset': '1.6.0',
  mocha: '9.2.2',
  'regenerator-runtime': '0.13.9',
  sinon: '13.0.2',
}

export interface Suite {
  modules: string
  /** The folder of the library, whose `mocha` folder holds the tests. */
  library: string
  files: string[]
}

function install(folder: string): void {
  const manifest = JSON.stringify({ private: true, dependencies: PACKAGES })
  const receipt = join(folder, 'installed')
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === manifest) return
  console.log(`Installing the suite into ${folder}.`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), manifest)
  const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']
  execFileSync('npm', ['install', ...flags], { cwd: folder, stdio: 'inherit' })
  writeFileSync(receipt, manifest)
}

function registeredFiles(library: string): string[] {
  return ['BaseTests.js', 'VaultTests.js'].flatMap(
    (registry) => readFileSync(join(library, 'mocha/TestRegistry', registry), 'utf8').match(/[\w/-]+\.test\.js/g) ?? [],
  )
}

/** Outside the project, which neither ships nor checks these files. */
export function installSuite(): Suite {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'notewarden', 'conformance')
  install(folder)
  const modules = join(folder, 'node_modules')
  const library = join(modules, '@standardnotes/snjs')
  return { modules, library, files: registeredFiles(library) }
}
