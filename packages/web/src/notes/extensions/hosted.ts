import { refusalOf, textOf, type PlainItem } from '@notewarden/client'
import type { ExtensionList, HostedExtension, Manifest } from '@notewarden/protocol'
import { folderOf } from '../library/components'
import { SERVER_URL } from '../workspace/address'

const TIMEOUT_MILLISECONDS = 15_000

export async function fetchFromServer(url: string): Promise<Response> {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS) })
  if (!response.ok) throw await refusalOf(response)
  return response
}

export async function listHosted(): Promise<HostedExtension[]> {
  const answer = (await (await fetchFromServer(`${SERVER_URL}/v1/extensions`)).json()) as { data: ExtensionList }
  return answer.data.extensions
}

/** A grant to another host's editor is none to ours of the same name. */
export function isInstalledFrom({ content }: PlainItem, { identifier, latest_url }: Manifest): boolean {
  const folders = [SERVER_URL + folderOf(identifier), latest_url.replace(/[^/]*$/, '')]
  return folders.some((folder) => textOf(content, 'hosted_url').startsWith(folder))
}

/** At the address by which this page reaches the server, which its policy allows and PUBLIC_URL need not be. */
export function localUrlOf({ identifier, url }: Manifest): string {
  return SERVER_URL + url.slice(url.indexOf(folderOf(identifier)))
}
