// Editors hold a save back for a moment, and a frame that is moved or removed loses it. So frames lie outside the
// note's pane, and stay there, unseen, for a while after their note has closed.
import type { PlainItem } from '@notewarden/client'
import type { Workspace } from '../workspace/workspace'
import { EditorSession } from './editor-session'
import type { Surroundings } from './note-feed'

/** The usual delay is 250 ms, and a browser may run an unseen frame's timers only once a second. */
const LINGER_MILLISECONDS = 3000
const BEFORE_LOCKING_MILLISECONDS = 1200

const docks = new WeakMap<Workspace, Dock>()

export class Dock {
  private readonly sessions = new Set<EditorSession>()
  private readonly removals = new Map<EditorSession, ReturnType<typeof setTimeout>>()

  private constructor(workspace: Workspace) {
    workspace.beforeLeaving(() => this.waitForSaves())
  }

  static of(workspace: Workspace): Dock {
    const dock = docks.get(workspace) ?? new Dock(workspace)
    docks.set(workspace, dock)
    return dock
  }

  /** One that still lingers comes back, since a new one would not have its last keystrokes. */
  open(surroundings: Surroundings, noteUuid: string, editor: PlainItem, url: string): EditorSession {
    const lingering = [...this.removals.keys()].find(
      (session) => session.noteUuid === noteUuid && session.editor.uuid === editor.uuid && session.element.isConnected,
    )
    const session = lingering ?? new EditorSession(surroundings, noteUuid, editor, url)
    clearTimeout(this.removals.get(session))
    this.removals.delete(session)
    this.sessions.add(session)
    if (lingering) session.setShown(true)
    else document.querySelector('.editor-dock')?.append(session.element)
    return session
  }

  close(session: EditorSession): void {
    session.setShown(false)
    const remove = (): void => {
      session.end()
      this.sessions.delete(session)
      this.removals.delete(session)
    }
    // One that never got the note has nothing to save.
    if (session.state.isReady) this.removals.set(session, setTimeout(remove, LINGER_MILLISECONDS))
    else remove()
  }

  private async waitForSaves(): Promise<void> {
    if (this.sessions.size === 0) return
    await new Promise((resolve) => setTimeout(resolve, BEFORE_LOCKING_MILLISECONDS))
    await Promise.all([...this.sessions].map((session) => session.settled()))
  }
}
