// All that an account without extensions loads of them.
import type { PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { t } from '../../text/translate'
import { useScreen } from '../actions/screen-context'
import { useAppearance } from '../appearance/appearance'
import type { Offered } from '../controls/commands'
import { fetched } from '../controls/fetched'
import { Notice } from '../controls/notice'
import { editorOf, isGranted, nameOf } from '../library/components'

const HostedEditor = fetched(async () => (await import('./hosted-editor')).HostedEditor)
const EditorDialog = fetched(async () => (await import('./editor-dialog')).EditorDialog)

/** For this long an editor may load before the stored text, which is often JSON or HTML, is shown in its place. */
const PATIENCE_MILLISECONDS = 1000

interface Hosting {
  /** Set if the note is meant for a hosted editor, whether or not that has loaded. */
  notices: VNode | undefined
  isFramed: boolean
  /** Whoever types in the stored text keeps it, even when the editor arrives after all. */
  keepText: () => void
  choose: Offered
  showText: Offered
}

function useIsStarting(editorUuid: string | undefined): boolean {
  const [waitedFor, setWaitedFor] = useState<string>()
  useEffect(() => {
    if (editorUuid === undefined) return undefined
    const timer = setTimeout(() => setWaitedFor(editorUuid), PATIENCE_MILLISECONDS)
    return () => clearTimeout(timer)
  }, [editorUuid])
  return editorUuid !== undefined && waitedFor !== editorUuid
}

export function useHostedEditor(note: PlainItem, mayChange: boolean): Hosting {
  const { catalog, attemptOn, showDialog } = useScreen()
  const [isFramed, setFramed] = useState(false)
  const [wantsText, setWantsText] = useState(false)
  const editor = editorOf(note, catalog.editors)
  const isWanted = editor !== undefined && !wantsText
  const isStarting = useIsStarting(isWanted && isGranted(editor) ? editor.uuid : undefined)
  const openDialog = async (): Promise<void> => showDialog((close) => <EditorDialog uuid={note.uuid} onClose={close} />)
  return {
    notices:
      editor &&
      (wantsText ? (
        <Notice tone="calm" text={t('This is the note’s text as it is stored.')}>
          <button onClick={() => setWantsText(false)}>{t('Open {name}', { name: nameOf(editor) })}</button>
        </Notice>
      ) : (
        <HostedEditor note={note} editor={editor} onFramed={setFramed} />
      )),
    keepText: () => setWantsText(editor !== undefined && (wantsText || isGranted(editor))),
    isFramed: isWanted && (isFramed || isStarting),
    choose: mayChange &&
      catalog.editors.length > 0 && {
        label: t('Open with'),
        icon: 'pencil',
        run: () => attemptOn([note.uuid], openDialog),
      },
    showText: editor && {
      label: t('Show the stored text'),
      icon: 'code',
      isChecked: wantsText,
      run: () => setWantsText(!wantsText),
    },
  }
}

/** Offline, the theme stays as it was kept. */
export function useFreshTheme(): void {
  const appearance = useAppearance()
  useEffect(() => {
    const { hostedTheme } = appearance.looks
    if (hostedTheme === null) return
    import('./read-theme')
      .then(({ refreshTheme }) => refreshTheme(appearance, hostedTheme.identifier))
      .catch(() => undefined)
  }, [])
}

/** Nothing tells whether it holds typing back, and the usual ones do for as long as the typing goes on. */
export function isInHostedEditor(): boolean {
  return document.activeElement?.matches('.editor-dock iframe') === true
}
