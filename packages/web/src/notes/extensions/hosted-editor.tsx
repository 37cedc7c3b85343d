import type { PlainItem } from '@notewarden/client'
import { ANY_HOST, type HostedExtension } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useState } from 'preact/hooks'
import { t } from '../../text/translate'
import { useScreen } from '../actions/screen-context'
import { useAppearance } from '../appearance/appearance'
import { Notice } from '../controls/notice'
import { useLoaded } from '../controls/use-loaded'
import { identifierOf, isGranted, nameOf } from '../library/components'
import { Dock } from './dock'
import type { EditorSession, SessionState } from './editor-session'
import { isInstalledFrom, listHosted, localUrlOf } from './hosted'
import { withGrant } from './installing'
import './extensions.css'

export interface HostedEditorProps {
  note: PlainItem
  editor: PlainItem
  /** Until it is called with true, the note's text is shown in the frame's place. */
  onFramed: (isFramed: boolean) => void
}

interface FailedProps {
  editor: PlainItem
  reason: string
  onRetry: () => void
}

function Failed({ editor, reason, onRetry }: FailedProps): VNode {
  return (
    <Notice text={`${t('{name} did not load, so this is the note’s text.', { name: nameOf(editor) })} ${reason}`}>
      <button onClick={onRetry}>{t('Try again')}</button>
    </Notice>
  )
}

function Loading({ editor }: { editor: PlainItem }): VNode {
  return <Notice tone="calm loading" text={t('Loading {name}…', { name: nameOf(editor) })} />
}

export function describeAccess({ manifest: { name }, allowedHosts }: HostedExtension): string {
  const reads = t('{name} can read and change each note that you open with it, and no other.', { name })
  if (allowedHosts.length === 0) return reads
  return `${reads} ${
    allowedHosts.includes(ANY_HOST)
      ? t('The server lets it contact any host.')
      : t('The server lets it contact {hosts}.', { hosts: allowedHosts.join(', ') })
  }`
}

function Framed({
  note,
  editor,
  onFramed,
  url,
  onRetry,
}: HostedEditorProps & { url: string; onRetry: () => void }): VNode | null {
  const screen = useScreen()
  const { looks } = useAppearance()
  const [session, setSession] = useState<EditorSession>()
  const [{ isReady, failure, refusal }, setState] = useState<SessionState>({ isReady: false })
  if (session) session.surroundings = screen

  useLayoutEffect(() => {
    const dock = Dock.of(screen.workspace)
    const opened = dock.open(screen, note.uuid, editor, url)
    const stopListening = opened.onChange(() => setState(opened.state))
    setSession(opened)
    setState(opened.state)
    return () => {
      stopListening()
      dock.close(opened)
    }
  }, [note.uuid, editor.uuid, url])

  useLayoutEffect(() => {
    const isFramed = isReady && failure === undefined
    session?.element.classList.toggle('ready', isFramed)
    onFramed(isFramed)
    return () => onFramed(false)
  }, [session, isReady, failure])

  useEffect(() => {
    const scheme = matchMedia('(prefers-color-scheme: dark)')
    const restyle = (): void => session?.restyle()
    restyle()
    scheme.addEventListener('change', restyle)
    return () => scheme.removeEventListener('change', restyle)
  }, [session, looks])

  if (failure !== undefined) return <Failed editor={editor} reason={failure} onRetry={onRetry} />
  if (refusal !== undefined) return <Notice tone="bad" text={`${t('Not saved.')} ${refusal}`} />
  return isReady ? null : <Loading editor={editor} />
}

async function findHosted(editor: PlainItem): Promise<HostedExtension> {
  const hosted = (await listHosted()).find(({ manifest }) => manifest.identifier === identifierOf(editor))
  if (hosted?.manifest.area !== 'editor-editor') throw new Error(t('This server does not host it.'))
  if (isInstalledFrom(editor, hosted.manifest)) return hosted
  throw new Error(t('It was installed from another address. Install it again under Settings, Extensions.'))
}

/** Shows only notices. The frame is in the dock. */
export function HostedEditor(props: HostedEditorProps): VNode {
  const { editor } = props
  const { notebook, mark } = useScreen()
  const [round, setRound] = useState(0)
  const subject = `${round} ${editor.uuid} ${String(editor.content.hosted_url)}`
  const { value: hosted, failure } = useLoaded(subject, () => findHosted(editor))
  const onRetry = (): void => setRound(round + 1)

  if (failure !== undefined) return <Failed editor={editor} reason={failure} onRetry={onRetry} />
  if (hosted === undefined) return <Loading editor={editor} />
  if (isGranted(editor)) return <Framed {...props} url={localUrlOf(hosted.manifest)} onRetry={onRetry} />
  return (
    <Notice text={`${t('This note opens with an editor that someone else has made.')} ${describeAccess(hosted)}`}>
      {!notebook.isReadOnly && (
        <button onClick={() => mark([editor.uuid], (content) => withGrant(content, true))}>{t('Allow')}</button>
      )}
    </Notice>
  )
}
