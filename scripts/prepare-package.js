// Lays out, in dist/, what "npm pack" and an install from git deliver.
const { execSync } = require('node:child_process')
const { cpSync, existsSync, readFileSync, readdirSync, realpathSync, rmSync, writeFileSync } = require('node:fs')
const { dirname, join, relative } = require('node:path')

const ROOT = dirname(__dirname)
const OUTPUT = join(ROOT, 'dist')
const NOT_NEEDED_TO_RUN = /\.(map|d\.ts|tsbuildinfo)$/
const WORKSPACE_IMPORT = /(?<=require(?:\.resolve)?\()(['"])(@notewarden\/[^'"]+)\1/g

/** npm also runs "prepare" after an install inside a clone, which needs no package. */
function isInstallInClone() {
  const { npm_command: command, npm_config_local_prefix: project = '', npm_config_global: isGlobal } = process.env
  const isPacking = ['pack', 'publish', 'link', 'run', 'run-script'].includes(command) || isGlobal === 'true'
  return !isPacking && existsSync(project) && realpathSync(project) === ROOT
}

function copyPackage(name) {
  for (const entry of ['package.json', 'bin', 'dist']) {
    const path = join('packages', name, entry)
    if (!existsSync(join(ROOT, path))) continue
    cpSync(join(ROOT, path), join(OUTPUT, path), { recursive: true, filter: (file) => !NOT_NEEDED_TO_RUN.test(file) })
  }
}

/** The workspace packages are on no registry, so they find each other by path. */
function importByPath(file) {
  const text = readFileSync(join(OUTPUT, file), 'utf8')
  const pathOf = (name) => JSON.stringify(`./${relative(dirname(join(ROOT, file)), require.resolve(name))}`)
  writeFileSync(
    join(OUTPUT, file),
    text.replace(WORKSPACE_IMPORT, (_match, _quote, name) => pathOf(name)),
  )
}

if (!isInstallInClone()) {
  if (!existsSync(join(ROOT, 'node_modules/typescript'))) {
    const wanted = '--workspace packages/cli --workspace packages/web --include=dev --include=optional'
    execSync(`npm ci ${wanted} --ignore-scripts --no-audit --no-fund --global=false --dry-run=false`, {
      cwd: ROOT,
      stdio: ['ignore', 2, 2],
    })
  }
  // Standard output belongs to npm, which prints the package's name there.
  execSync('npm run build --global=false', { cwd: ROOT, stdio: ['ignore', 2, 2] })
  rmSync(OUTPUT, { recursive: true, force: true })
  for (const name of readdirSync(join(ROOT, 'packages'))) if (name !== 'testing') copyPackage(name)
  for (const file of readdirSync(OUTPUT, { recursive: true })) if (file.endsWith('.js')) importByPath(file)
}
