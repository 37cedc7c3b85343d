import { appDataOf, readableText, type PlainItem } from '@notewarden/client'
import type { ListedRevision } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import { replaceText } from '../library/replace-text'
import { Modal } from '../controls/modal'
import { explain } from '../../base/explain'
import { accountApi, useScreen } from '../actions/screen-context'
import { listRevisions, readRevision } from './revisions'
import './history.css'

/** An answer counts only for the subject that it was asked about. */
function useLoaded<Value>(subject: unknown, load: () => Promise<Value>): { value?: Value; failure?: string } {
  const [loaded, setLoaded] = useState<{ subject: unknown; value?: Value; failure?: string }>()
  useEffect(() => {
    let isWanted = true
    load().then(
      (value) => isWanted && setLoaded({ subject, value }),
      (error: unknown) => isWanted && setLoaded({ subject, failure: explain(error) }),
    )
    return () => {
      isWanted = false
    }
  }, [subject])
  return loaded !== undefined && loaded.subject === subject ? loaded : {}
}

function Versions({ note, revisions }: { note: PlainItem; revisions: ListedRevision[] }): VNode {
  const { workspace, notebook, attempt } = useScreen()
  const [index, setIndex] = useState(0)
  const chosen = revisions[index]
  const { value: content, failure } = useLoaded(
    chosen,
    async () => chosen && readRevision(accountApi(workspace, 'Earlier versions'), notebook, note.uuid, chosen),
  )
  const mayRestore = !notebook.isReadOnly && appDataOf(note.content).locked !== true

  return (
    <form
      method="dialog"
      class="versions"
      onSubmit={() => content && attempt(() => replaceText(notebook, note, content, 'before restoring'))}
    >
      <select aria-label="Versions" size={8} onChange={({ currentTarget }) => setIndex(currentTarget.selectedIndex)}>
        {revisions.map(({ uuid, created_at }, position) => (
          <option key={uuid} selected={position === index}>
            {new Date(created_at).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}
          </option>
        ))}
      </select>
      <article aria-label="This version" tabIndex={0}>
        {content && <h3>{titleOf(content)}</h3>}
        {content ? readableText(content) : (failure ?? 'Loading…')}
      </article>
      {mayRestore && (
        <div class="row spread">
          <p class="muted">The text that it replaces is kept in the trash.</p>
          <button class="primary" disabled={content === undefined}>
            Restore this version
          </button>
        </div>
      )}
    </form>
  )
}

export function HistoryDialog({ note, onClose }: { note: PlainItem; onClose: () => void }): VNode {
  const { workspace } = useScreen()
  const { value: revisions, failure } = useLoaded(note.uuid, async () =>
    listRevisions(accountApi(workspace, 'Earlier versions'), note.uuid),
  )
  return (
    <Modal title="History" class="history" onClose={onClose}>
      {revisions?.length ? (
        <Versions note={note} revisions={revisions} />
      ) : (
        <p aria-live="polite">{failure ?? (revisions ? 'The server has no earlier version yet.' : 'Loading…')}</p>
      )}
    </Modal>
  )
}
