import type { Api, Content, Notebook } from '@notewarden/client'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Question } from '../../base/confirm-dialog'
import type { Drafts } from '../library/drafts'
import type { Uploads } from '../library/uploads'
import type { Catalog, Conflict } from '../library/catalog'
import type { Workspace } from '../workspace/workspace'

export type Field = 'title' | 'text'

export interface Screen {
  workspace: Workspace
  notebook: Notebook
  catalog: Catalog
  drafts: Drafts
  uploads: Uploads
  /** Shows that the work is under way, and why it failed if it does. */
  attempt: (work: () => Promise<unknown>) => void
  /** Edits an item, after any typing has been stored. */
  change: (uuid: string, edit: (content: Content) => Content) => void
  ask: (question: Question) => void
  openNote: (uuid: string, focus?: Field) => void
  closeNote: () => void
  compare: (conflict: Conflict) => void
}

export const ScreenContext = createContext<Screen | undefined>(undefined)

export function useScreen(): Screen {
  const screen = useContext(ScreenContext)
  if (screen === undefined) throw new Error('This component belongs inside NotesScreen.')
  return screen
}

export function accountApi({ api }: Workspace, feature: string): Api {
  if (api === undefined) throw new Error(`${feature} are kept on the server, so they need an account.`)
  return api
}
