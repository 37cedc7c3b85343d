import type { PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { showPicture } from '../../markdown/pictures'
import { t } from '../../text/translate'
import { useScreen, type Screen } from '../actions/screen-context'
import { Problem } from '../controls/form'
import { Modal } from '../controls/modal'
import { useLoaded } from '../controls/use-loaded'
import { bytesOf, download, isGuarded, nameOf } from './file-access'
import { previewKindOf, type PreviewKind } from './preview-kinds'

/** Sound is decoded whole, and takes many times its size. */
const MAX_BYTES = { picture: Infinity, audio: 30_000_000, pdf: 100_000_000 }

function Picture({ file }: { file: PlainItem }): VNode {
  const { pictures } = useScreen()
  const box = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    if (box.current) void showPicture(box.current, file.uuid, nameOf(file), pictures.addressOf)
  }, [])
  return <div class="picture-preview" ref={box} />
}

async function loadViewer(screen: Screen, file: PlainItem, kind: PreviewKind): Promise<VNode> {
  if (kind === 'picture') return <Picture file={file} />
  if (Number(file.content.decryptedSize) > MAX_BYTES[kind]) {
    throw new Error(t('It is too large to show. Download it instead.'))
  }
  const loading = kind === 'audio' ? import('./audio-player') : import('./pdf-pages')
  const [{ Viewer }, blob] = await Promise.all([loading, bytesOf(screen, file)])
  return <Viewer bytes={await blob.arrayBuffer()} />
}

export function PreviewDialog({ file, onClose }: { file: PlainItem; onClose: () => void }): VNode | null {
  const screen = useScreen()
  const kind = previewKindOf(file) ?? 'picture'
  const { value: viewer, failure } = useLoaded(file.uuid, () => loadViewer(screen, file, kind))
  const isConcealed = isGuarded(screen.catalog, file) && !screen.protection.isOpen
  useLayoutEffect(() => {
    if (isConcealed) onClose()
  }, [isConcealed])
  return (
    <Modal title={nameOf(file)} class={`file-preview ${kind}`} onClose={onClose}>
      {viewer ?? (failure === undefined && <progress aria-label={t('Loading…')} />)}
      <Problem text={failure} />
      <div class="row">
        <button onClick={() => screen.attempt(() => download(screen, file))}>{t('Download')}</button>
      </div>
    </Modal>
  )
}
