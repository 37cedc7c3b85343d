import {
  ApiError,
  ShareLinks,
  openAttachment,
  serverOf,
  textOf,
  type Api,
  type Notebook,
  type PictureReader,
  type ShareLink,
} from '@notewarden/client'
import { Listeners } from '../../base/listeners'
import { shrink } from '../library/pixels'

const MAX_REMEMBERED = 200

/** A link's copy is sealed anew after each edit, and its pictures need not be. */
export function shrinkingReader(api: Api, { attachments }: Notebook): PictureReader {
  const remembered = new Map<string, { bytes: Uint8Array; within: number }>()
  return async ({ uuid, content, vault }, maxBytes) => {
    const known = remembered.get(uuid)
    if (known && known.bytes.length <= maxBytes && maxBytes < 2 * known.within) return known.bytes
    const original = await openAttachment(serverOf(api, { content, vault }), content, attachments).catch(
      (error: unknown) => {
        // A damaged one stays out. What the server or the network did is for the caller to judge.
        if (error instanceof TypeError || error instanceof ApiError) throw error
      },
    )
    const small = original && (await shrink(original, textOf(content, 'mimeType'), maxBytes).catch(() => undefined))
    if (!small) return undefined
    const bytes = new Uint8Array(await small.arrayBuffer())
    if (remembered.size >= MAX_REMEMBERED) remembered.clear()
    remembered.set(uuid, { bytes, within: maxBytes })
    return bytes
  }
}

/** An account's links, and what they shared when they were last listed. */
export class AccountLinks extends ShareLinks {
  subjects: readonly string[] = []
  private readonly listeners = new Listeners()

  constructor(api: Api, notebook: Notebook) {
    super(api, notebook, undefined, shrinkingReader(api, notebook))
  }

  onChange(listener: () => void): () => void {
    return this.listeners.add(listener)
  }

  override async list(): Promise<{ isEnabled: boolean; links: ShareLink[] }> {
    const listed = await super.list()
    const subjects = listed.isEnabled
      ? listed.links.flatMap(({ envelope }) => (envelope && !envelope.isStopped ? envelope.subjectUuid : []))
      : []
    if (subjects.join() !== this.subjects.join()) {
      this.subjects = subjects
      this.listeners.tell()
    }
    return listed
  }
}

const ofNotebooks = new WeakMap<Notebook, AccountLinks>()

export function linksOf(api: Api, notebook: Notebook): AccountLinks {
  const links = ofNotebooks.get(notebook) ?? new AccountLinks(api, notebook)
  ofNotebooks.set(notebook, links)
  return links
}
