import { deleteAttachment, deleteItems, serverOf, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { language, t } from '../../text/translate'
import { Icon, IconButton } from '../controls/icons'
import { explain } from '../../base/explain'
import { accountApi, useScreen } from '../actions/screen-context'
import { isLocked } from '../library/note-text'
import type { Upload } from '../library/uploads'
import { download, mayOpen, nameOf } from './file-access'
import { previewKindOf } from './preview-kinds'
import { PreviewDialog } from './previews'
import './attachments.css'

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte']

function sizeOf({ content }: PlainItem): string {
  const bytes = Number(content.decryptedSize) || 0
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1)
  return (bytes / 1000 ** power).toLocaleString(language(), {
    style: 'unit',
    unit: UNITS[power],
    unitDisplay: power === 0 ? 'long' : 'short',
    maximumSignificantDigits: 3,
  })
}

function Attachment({ file, isReadOnly }: { file: PlainItem; isReadOnly: boolean }): VNode {
  const screen = useScreen()
  const { workspace, notebook, catalog, ask } = screen
  const [isPreviewing, setPreviewing] = useState(false)
  const holders = useMemo(() => [file, ...catalog.notesWith(file)], [catalog, file])
  const [isBusy, setBusy] = useState(false)
  const [failure, setFailure] = useState<string>()
  const name = nameOf(file)
  const canPreview = previewKindOf(file) !== undefined
  const save = (): void => run(() => download(screen, file))
  const preview = (): void => run(async () => setPreviewing(await mayOpen(screen, file)))

  function run(work: () => Promise<void>): void {
    if (isBusy) return
    setBusy(true)
    setFailure(undefined)
    work()
      .catch((error: unknown) => setFailure(explain(error)))
      .finally(() => setBusy(false))
  }

  // The bytes go first: without the item, nothing would name them and they would fill the quota for ever.
  async function remove(): Promise<void> {
    if (!(await mayOpen(screen, file))) return
    // Another device may have locked one while the question was open.
    if (holders.some((item) => isLocked(notebook.items.get(item.uuid) ?? item))) {
      throw new Error(t('A note that has this file is locked.'))
    }
    await deleteAttachment(serverOf(accountApi(workspace), file), file.content, notebook.attachments)
    await deleteItems(notebook, [file])
  }

  const confirmRemoval = (): void =>
    ask({
      title: t('Delete “{name}”?', { name }),
      consequence: t('The file is deleted from every note that it is attached to. This cannot be undone.'),
      verb: t('Delete'),
      onConfirm: () => run(remove),
    })

  return (
    <li>
      <button
        class="attachment"
        aria-label={canPreview ? t('Preview {name}', { name }) : t('Download {name}', { name })}
        onClick={canPreview ? preview : save}
      >
        <Icon name={canPreview ? 'eye' : 'clip'} />
        <span>
          <bdi>{name}</bdi>
        </span>
      </button>
      {isBusy ? <progress aria-label={t('Working')} /> : <small>{sizeOf(file)}</small>}
      {canPreview && <IconButton icon="download" label={t('Download {name}', { name })} onClick={save} />}
      {isPreviewing && <PreviewDialog file={file} onClose={() => setPreviewing(false)} />}
      {holders.some(isLocked) && <Icon name="lock" label={t('In a locked note')} />}
      {!isReadOnly && catalog.mayChange(file) && !holders.some(isLocked) && (
        <IconButton icon="close" label={t('Delete {name}', { name })} onClick={confirmRemoval} />
      )}
      {failure && <p role="alert">{failure}</p>}
    </li>
  )
}

interface Props {
  files: PlainItem[]
  uploads?: Upload[]
  isReadOnly: boolean
}

export function AttachmentList({ files, uploads = [], isReadOnly }: Props): VNode | null {
  if (files.length + uploads.length === 0) return null
  return (
    <ul class="attachments" aria-label={t('Attachments')}>
      {files.map((file) => (
        <Attachment key={file.uuid} file={file} isReadOnly={isReadOnly} />
      ))}
      {uploads.map(({ uuid, file, sentBytes, cancel }) => (
        <li key={uuid} class="attachment">
          <span>{file.name}</span>
          {cancel ? (
            <>
              <small role="status">{t('Waits for the network. Keep this tab open.')}</small>
              <IconButton icon="close" label={t('Give up sending {name}', { name: file.name })} onClick={cancel} />
            </>
          ) : (
            <progress aria-label={t('Uploading {name}', { name: file.name })} max={file.size || 1} value={sentBytes} />
          )}
        </li>
      ))}
    </ul>
  )
}
