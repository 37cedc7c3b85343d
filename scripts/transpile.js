// Turns the packages' TypeScript into JavaScript, file by file. Types are checked by "npm run typecheck", which takes
// ten times as long. Arguments: the packages, or --all. Without any, those that a server needs.
const { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const ts = require('typescript')

const ROOT = dirname(__dirname)
const PACKAGES = join(ROOT, 'packages')

function readCompilerOptions() {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile)
  const { target, module, strict, isolatedModules } = config.compilerOptions
  const fileByFile = { noCheck: true, noResolve: true, noLib: true, types: [] }
  const options = { target, module, strict, isolatedModules, sourceMap: true, ...fileByFile }
  return ts.convertCompilerOptionsFromJson(options, ROOT).options
}

function choosePackages(words) {
  // Vite builds the pages.
  const all = readdirSync(PACKAGES).filter((name) => name !== 'web' && existsSync(join(PACKAGES, name, 'src')))
  if (words.includes('--all')) return all
  return words.length > 0 ? words : all.filter((name) => name !== 'testing')
}

/** A server may be running from these files, so one that has not changed is left alone. */
function writeIfChanged(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}

function removeStaleOutput(dist, modules) {
  for (const file of readdirSync(dist, { recursive: true })) {
    const module = /^(.*)\.(js|js\.map|d\.ts)$/.exec(file)?.[1]
    if (module !== undefined && !modules.includes(module)) rmSync(join(dist, file))
  }
}

function transpilePackage(name, options) {
  const rootDir = join(PACKAGES, name, 'src')
  const outDir = join(PACKAGES, name, 'dist')
  const modules = readdirSync(rootDir, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/\.(test|d)\.ts$/.test(file))
    .map((file) => file.slice(0, -'.ts'.length))
  const sources = modules.map((module) => join(rootDir, `${module}.ts`))
  const program = ts.createProgram(sources, { ...options, rootDir, outDir })

  const faults = program.getSyntacticDiagnostics()
  if (faults.length > 0) {
    console.error(ts.formatDiagnostics(faults, ts.createCompilerHost(options)))
    process.exit(1)
  }
  program.emit(undefined, writeIfChanged)
  removeStaleOutput(outDir, modules)
}

const options = readCompilerOptions()
for (const name of choosePackages(process.argv.slice(2))) transpilePackage(name, options)
