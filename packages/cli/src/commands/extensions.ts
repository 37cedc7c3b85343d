import { readSettings } from '@notewarden/platform/installation'
import { OperatorError } from '@notewarden/platform/settings'
import { EXTENSION_KINDS, describeAddition, describeReach } from '@notewarden/protocol'
import type { AddedExtension, ExtensionList, HostedExtension } from '@notewarden/protocol'
import { AdminClient } from '../admin/admin-client'
import { readPackage } from '../extensions/read-package'
import { printJson, printTable, report } from '../terminal/table'

export interface ExtensionOptions {
  json?: boolean
}

const connect = (): AdminClient => new AdminClient(readSettings().settings)

function pathOf(identifier: string): string {
  if (/^\.{0,2}$/.test(identifier)) throw new OperatorError('Give the identifier that "extensions list" shows.')
  return `/extensions/${encodeURIComponent(identifier)}`
}

export async function add(path: string, options: ExtensionOptions): Promise<void> {
  const admin = connect()
  const { name, zip } = await readPackage(path)
  if (process.stderr.isTTY) console.error('Checking and storing its files…')
  const added = await admin.call<AddedExtension>('POST', `/extensions?name=${encodeURIComponent(name)}`, zip)
  const address = added.extension.manifest.latest_url
  report(options, added, `${describeAddition(added)} The address to paste into an app: ${address}`)
}

export async function list(options: ExtensionOptions): Promise<void> {
  const { extensions } = await connect().call<ExtensionList>('GET', '/extensions')
  if (options.json) printJson(extensions)
  else if (extensions.length === 0) console.log('This server hosts no extensions yet.')
  else {
    printTable([
      ['IDENTIFIER', 'VERSION', 'KIND', 'MAY CONTACT', 'ADDRESS'],
      ...extensions.map(({ manifest: { identifier, version, area, latest_url }, allowedHosts }) => [
        identifier,
        version,
        EXTENSION_KINDS[area],
        describeReach(allowedHosts),
        latest_url,
      ]),
    ])
  }
}

export async function allow(identifier: string, hosts: string[], options: ExtensionOptions): Promise<void> {
  const extension = await connect().call<HostedExtension>('PUT', `${pathOf(identifier)}/allowed-hosts`, { hosts })
  const warning = hosts.length > 0 ? ' It can send there the notes that are opened with it.' : ''
  report(
    options,
    extension,
    `${extension.manifest.name} may contact ${describeReach(extension.allowedHosts)}.${warning}`,
  )
}

export async function remove(identifier: string, options: ExtensionOptions): Promise<void> {
  await connect().call('DELETE', pathOf(identifier))
  report(
    options,
    { removed: identifier },
    `Removed ${identifier}. A desktop app keeps its copy until it is uninstalled there.`,
  )
}
