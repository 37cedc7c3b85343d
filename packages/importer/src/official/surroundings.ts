// What an old installation's folder tells, around its database.
import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { FILE_SUFFIX, parseEnvFile, readSecretFile } from '@notewarden/platform'

/** The set-up of several containers had a file for each service. */
const ENV_FILES = ['.env', 'docker/auth.env']

/** The home server keeps `uploads` beside `database`, and the container set-up keeps it and `.env` beside `data`. */
export function foldersAround(folder: string | undefined): string[] {
  return folder === undefined ? [] : ['.', '..', '../..'].map((up) => join(folder, up))
}

function valuesIn(envPath: string, wanted: RegExp): string[] {
  const orNothing = (read: () => string[]): string[] => {
    try {
      return read()
    } catch {
      return []
    }
  }
  return orNothing(() =>
    Object.entries(parseEnvFile(readFileSync(envPath)).values).flatMap(([name, value]) => {
      if (wanted.test(name)) return [value]
      const namesFile = name.endsWith(FILE_SUFFIX) && wanted.test(name.slice(0, -FILE_SUFFIX.length))
      return namesFile ? orNothing(() => [readSecretFile(resolve(dirname(envPath), value), name)]) : []
    }),
  )
}

/** The values of the settings with such a name, in the files of settings in these folders. */
export function settingsAround(folders: readonly string[], wanted: RegExp): string[] {
  return folders.flatMap((folder) => ENV_FILES.flatMap((name) => valuesIn(join(folder, name), wanted))).filter(Boolean)
}
