import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { letOthersIn } from './slices'

async function loadWithDependencies(name: string, fromFile: string, seen: Set<string>): Promise<void> {
  const load = createRequire(fromFile)
  const manifest = load.resolve
    .paths(name)
    ?.map((folder) => join(folder, name, 'package.json'))
    .find((path) => existsSync(path))
  if (manifest === undefined || seen.has(manifest)) return
  seen.add(manifest)
  const { dependencies = {} } = JSON.parse(readFileSync(manifest, 'utf8')) as { dependencies?: object }
  for (const dependency of Object.keys(dependencies)) await loadWithDependencies(dependency, manifest, seen)
  await letOthersIn()
  try {
    load(name)
  } catch {
    // It needs its user to prepare something first. The caller's own import reports a real fault.
  }
}

/** Loading a large library at once holds the thread for a fifth of a second. This loads it package by package. */
export function loadInSlices(name: string, fromFile: string): Promise<void> {
  return loadWithDependencies(name, fromFile, new Set())
}
