import { historyField } from '@codemirror/commands'
import { EditorState, type Extension } from '@codemirror/state'

const MAX_NOTES = 50
const FIELDS = { history: historyField }

/** The cursor and the undo history of the notes that were open last, in memory only. */
export class UndoHistories {
  private readonly states = new Map<string, EditorState>()

  keep(uuid: string, state: EditorState): void {
    this.states.delete(uuid)
    this.states.set(uuid, state)
    const [oldest] = this.states.keys()
    if (oldest !== undefined && this.states.size > MAX_NOTES) this.states.delete(oldest)
  }

  /** With the text as it was then. Through JSON, because the old extensions belong to an editor that is gone. */
  resume(uuid: string, extensions: Extension): EditorState | undefined {
    const state = this.states.get(uuid)
    return state && EditorState.fromJSON(state.toJSON(FIELDS), { extensions }, FIELDS)
  }
}
