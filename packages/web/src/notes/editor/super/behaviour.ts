// How the editor answers keys, clicks and the clipboard.
import { registerCodeIndentation } from '@lexical/code-core'
import { registerLexicalHashtag } from '@lexical/hashtag'
import { createEmptyHistoryState, registerHistory } from '@lexical/history'
import { $isListItemNode, registerCheckList, registerList } from '@lexical/list'
import { CHECK_LIST, TRANSFORMERS, registerMarkdownShortcuts } from '@lexical/markdown'
import { registerRichText } from '@lexical/rich-text'
import { registerTablePlugin, registerTableSelectionObserver } from '@lexical/table'
import { FOLLOWABLE } from '@notewarden/client'
import {
  $createNodeSelection,
  $createParagraphNode,
  $getNearestNodeFromDOMNode,
  $getRoot,
  $setSelection,
  CLICK_COMMAND,
  COMMAND_PRIORITY_HIGH,
  COMMAND_PRIORITY_LOW,
  DROP_COMMAND,
  INDENT_CONTENT_COMMAND,
  KEY_ESCAPE_COMMAND,
  KEY_TAB_COMMAND,
  OUTDENT_CONTENT_COMMAND,
  PASTE_COMMAND,
  mergeRegister,
  type LexicalEditor,
} from 'lexical'
import type { Host } from '../extensions/host'
import { registerCollapsibles } from './collapsibles'
import { $around } from './edits'
import { LeafNode } from './leaf-node'
import { $paste, $takeFiles } from './pasting'
import { registerShapes } from './shapes'

const CLOSED_TYPES = ['table', 'code', 'leaf', 'collapsible-container']
const UNDO_PAUSE_MILLISECONDS = 500

function $click(editor: LexicalEditor, { target, clientY }: MouseEvent): boolean {
  if (!(target instanceof Element) || !editor.isEditable() || target.closest('a, button')) return false
  const node = $getNearestNodeFromDOMNode(target)
  if (node instanceof LeafNode) {
    const selection = $createNodeSelection()
    selection.add(node.getKey())
    $setSelection(selection)
    return true
  }
  // Below a table or a picture at the end, there would be no place for the cursor.
  const isBelow =
    target === editor.getRootElement() && clientY > (target.lastElementChild?.getBoundingClientRect().bottom ?? 0)
  const last = $getRoot().getLastChild()
  if (!isBelow || last === null || !CLOSED_TYPES.includes(last.getType())) return false
  last.insertAfter($createParagraphNode()).selectEnd()
  return true
}

/** A link that can be edited opens with Ctrl or Cmd, as in the text editor. */
function followLink(editor: LexicalEditor, event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a:not(.outside-picture)') : null
  if (link === null) return
  event.preventDefault()
  const address = link.getAttribute('href') ?? ''
  const isMeant = !editor.isEditable() || event.ctrlKey || event.metaKey
  if (isMeant && FOLLOWABLE.test(address)) open(address, '_blank', 'noopener,noreferrer')
}

/** Lexical makes each task a checkbox, and a list may hold only list items. */
function nameChecklists(root: HTMLElement): void {
  for (const list of Array.from(root.querySelectorAll('.super-checklist:not([role])'))) list.role = 'group'
  for (const nest of Array.from(root.querySelectorAll('.super-checklist > li:not([role])'))) nest.role = 'none'
}

/** Call it before the note is loaded: a transform that is added later goes over every node. */
export function registerBehaviour(editor: LexicalEditor, root: HTMLElement, host: Host): () => void {
  const onClick = (event: MouseEvent): void => followLink(editor, event)
  root.addEventListener('click', onClick)
  return mergeRegister(
    () => root.removeEventListener('click', onClick),
    editor.registerUpdateListener(() => nameChecklists(root)),
    registerRichText(editor),
    registerHistory(editor, createEmptyHistoryState(), UNDO_PAUSE_MILLISECONDS),
    registerList(editor),
    registerCheckList(editor),
    registerCodeIndentation(editor, undefined, true),
    registerLexicalHashtag(editor),
    registerTablePlugin(editor),
    registerTableSelectionObserver(editor, true),
    registerCollapsibles(editor),
    registerShapes(editor),
    registerMarkdownShortcuts(editor, [CHECK_LIST, ...TRANSFORMERS]),
    editor.registerCommand(PASTE_COMMAND, (event) => $paste(editor, host, event), COMMAND_PRIORITY_HIGH),
    editor.registerCommand(
      DROP_COMMAND,
      (event) => $takeFiles(host, Array.from(event.dataTransfer?.files ?? []), event),
      COMMAND_PRIORITY_HIGH,
    ),
    editor.registerCommand(CLICK_COMMAND, (event) => $click(editor, event), COMMAND_PRIORITY_LOW),
    // Escape belongs to the screen.
    editor.registerCommand(KEY_ESCAPE_COMMAND, () => true, COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      KEY_TAB_COMMAND,
      (event) => {
        if ($around($isListItemNode) === undefined) return false
        event.preventDefault()
        return editor.dispatchCommand(event.shiftKey ? OUTDENT_CONTENT_COMMAND : INDENT_CONTENT_COMMAND, undefined)
      },
      COMMAND_PRIORITY_LOW,
    ),
  )
}
