import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { AddedExtension, Manifest } from '@notewarden/protocol'
import { zipSync, type Zippable, type ZippableFile } from 'fflate'
import { dataOf, type Answer } from './http'
import type { TestServer } from './test-server'

/** By their paths. */
export type PackageFiles = Record<string, string | ZippableFile>

/** `sn` and `npm` go into its package.json. */
export function aPackage(sn: object = {}, files: PackageFiles = {}, npm: object = {}): PackageFiles {
  return {
    'package.json': JSON.stringify({ name: 'an-editor', version: '1.0.0', sn, ...npm }),
    'index.html': '<!doctype html><title>An editor</title>',
    ...files,
  }
}

export function zipOf(files: PackageFiles): Buffer {
  const entries = Object.entries(files).map(([path, file]) => [
    path,
    typeof file === 'string' ? Buffer.from(file) : file,
  ])
  return Buffer.from(zipSync(Object.fromEntries(entries) as Zippable, { level: 1 }))
}

export function writePackage(folder: string, files: Record<string, string>): string {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  return folder
}

export function tryToHost(
  server: TestServer,
  name: string,
  files: PackageFiles | Buffer,
): Promise<Answer<AddedExtension>> {
  return server.request('POST', `/admin/api/extensions?name=${encodeURIComponent(name)}`, {
    rawBody: Buffer.isBuffer(files) ? files : zipOf(files),
    headers: { 'Content-Type': 'application/zip' },
    token: server.adminToken,
  })
}

export async function host(server: TestServer, identifier: string, files = aPackage()): Promise<Manifest> {
  return dataOf(await tryToHost(server, `${identifier}.zip`, files), 'The extension').extension.manifest
}
