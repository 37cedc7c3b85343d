import { FILE, isPicture, pictureMarkdown, type NoteLink, type PlainItem } from '@notewarden/client'
import { useMemo, useRef } from 'preact/hooks'
import type { Surroundings } from '../../markdown/render'
import { accountApi, useScreen, type Screen } from '../actions/screen-context'
import { download } from '../attachments/file-access'
import { previewKindOf } from '../attachments/preview-kinds'
import { showPreview } from '../attachments/previews'
import { titleOf } from '../library/note-text'
import { bestMatches } from '../library/ranking'
import { uploadOf, type Upload } from '../library/uploads'
import type { Host } from './extensions/host'

const MAX_CANDIDATES = 30

/** Without an account it reports why not, and returns none. */
function beginUploads({ workspace, uploads, newNotes, attempt }: Screen, note: PlainItem, files: File[]): Upload[] {
  const begun = files.map((file) => uploadOf(file, note))
  const start = async (): Promise<unknown> =>
    Promise.all([uploads.attach(accountApi(workspace), begun), newNotes.store(note.uuid)])
  const sending = start()
  attempt(() => sending)
  return workspace.api === undefined ? [] : begun
}

function hostFor(screen: Screen, note: PlainItem): Host {
  const { notebook, catalog, links, pictures, attempt } = screen
  const targetOf = ({ name, heading }: NoteLink): PlainItem | undefined =>
    name === '' && heading ? note : links.targetOf(note.content, name)
  return {
    describeLink(link) {
      const target = targetOf(link)
      const title = target && link.name !== '' ? titleOf(target.content) : link.name
      return {
        label: link.label ?? ([title, link.heading].filter(Boolean).join(' › ') || '…'),
        exists: target !== undefined || !notebook.isLoaded,
      }
    },
    openLink(link) {
      const target = targetOf(link)
      if (target !== undefined) screen.openNote(target.uuid, { heading: link.heading })
      else if (link.name !== '' && notebook.isLoaded) screen.newNote(link.name, note)
    },
    linkCandidates(typed) {
      const others = catalog
        .recentNotes()
        .filter(({ item, title }) => item.uuid !== note.uuid && title.trim() !== '' && !item.content.conflict_of)
      return bestMatches(others, typed, ({ foldedTitle }) => foldedTitle, MAX_CANDIDATES).map(({ item }) => ({
        uuid: item.uuid,
        title: titleOf(item.content),
        choose: () => links.nameFor(note.content, item),
      }))
    },
    pictures: pictures.addressOf,
    pictureState: (uuid) => pictures.stateOf(uuid),
    openFile(uuid) {
      const file = notebook.items.get(uuid)
      if (file?.type !== FILE) return
      if (previewKindOf(file) === undefined) attempt(() => download(screen, file))
      else showPreview(screen, file)
    },
    upload: (files) => beginUploads(screen, note, files).map(({ uuid }) => uuid),
    attach(files) {
      return beginUploads(screen, note, files)
        .filter(({ file }) => isPicture({ mimeType: file.type }))
        .map(({ file, uuid }) => pictureMarkdown(file.name, uuid))
    },
  }
}

/** One object for as long as the editor lives, which always answers from the newest notebook. */
export function useHost(note: PlainItem): Host {
  const screen = useScreen()
  const latest = useRef(hostFor(screen, note))
  latest.current = hostFor(screen, note)
  return useMemo(
    () => ({
      describeLink: (link) => latest.current.describeLink(link),
      openLink: (link) => latest.current.openLink(link),
      linkCandidates: (typed) => latest.current.linkCandidates(typed),
      pictures: (uuid) => latest.current.pictures(uuid),
      pictureState: (uuid) => latest.current.pictureState(uuid),
      openFile: (uuid) => latest.current.openFile(uuid),
      upload: (files) => latest.current.upload(files),
      attach: (files) => latest.current.attach(files),
    }),
    [],
  )
}

export function surroundingsOf(host: Host): Surroundings {
  return {
    pictures: host.pictures,
    openFile: (uuid) => host.openFile(uuid),
    noteLink: (link) => ({ label: host.describeLink(link).label, open: () => host.openLink(link) }),
  }
}
