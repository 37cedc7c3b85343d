import { $createHeadingNode, $createQuoteNode } from '@lexical/rich-text'
import {
  $deleteTableColumnAtSelection,
  $deleteTableRowAtSelection,
  $insertTableColumnAtSelection,
  $insertTableRowAtSelection,
  $isTableNode,
} from '@lexical/table'
import {
  $createParagraphNode,
  $getSelection,
  $isRangeSelection,
  $setSelection,
  FORMAT_TEXT_COMMAND,
  INDENT_CONTENT_COMMAND,
  OUTDENT_CONTENT_COMMAND,
  REDO_COMMAND,
  UNDO_COMMAND,
  type BaseSelection,
  type LexicalEditor,
  type TextFormatType,
} from 'lexical'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { t } from '../../../text/translate'
import { useScreen } from '../../actions/screen-context'
import { FilePicker } from '../../../base/file-picker'
import { ChooserDialog } from '../../controls/chooser-dialog'
import { present, useCommands, type Command } from '../../controls/commands'
import type { IconName } from '../../controls/icons'
import { CommandButton, MenuButton } from '../../controls/menu'
import type { Host } from '../extensions/host'
import * as edits from './edits'
import { LinkDialog } from './link-dialog'

const FORMATS = [
  'bold',
  'italic',
  'underline',
  'strikethrough',
  'code',
  'highlight',
  'superscript',
  'subscript',
] as const

/** The formats at the cursor, and `table` inside one. */
function useSurroundings(editor: LexicalEditor): string[] {
  const [names, setNames] = useState('')
  useLayoutEffect(() => {
    function $read(): void {
      const selection = $getSelection()
      const formats = FORMATS.filter((format) => $isRangeSelection(selection) && selection.hasFormat(format))
      setNames([...formats, edits.$around($isTableNode) && 'table'].join())
    }
    return editor.registerUpdateListener(({ editorState }) => editorState.read($read, { editor }))
  }, [editor])
  return names.split(',')
}

export function Toolbar({ editor, host }: { editor: LexicalEditor; host: Host }): VNode {
  const { showDialog } = useScreen()
  const picker = useRef<HTMLInputElement>(null)
  const around = useSurroundings(editor)
  const lastSelection = useRef<BaseSelection | null>(null)
  useLayoutEffect(
    () =>
      editor.registerUpdateListener(
        ({ editorState }) => (lastSelection.current = editorState.read($getSelection) ?? lastSelection.current),
      ),
    [editor],
  )

  /** A menu or a dialog has taken the focus, and with it the selection. */
  function edit(change: () => unknown): void {
    editor.getRootElement()?.focus({ preventScroll: true })
    editor.update(() => {
      const kept = lastSelection.current?.clone()
      if (kept?.getStartEndPoints()?.every(({ key }) => editor.getElementByKey(key) !== null)) $setSelection(kept)
      edits.$ensureSelection()
      change()
    })
  }
  const command = (label: string, icon: IconName | undefined, change: () => unknown): Command => ({
    label,
    icon,
    run: () => edit(change),
  })
  const style = (label: string, format: TextFormatType, icon?: IconName): Command => ({
    ...command(label, icon, () => editor.dispatchCommand(FORMAT_TEXT_COMMAND, format)),
    isChecked: around.includes(format),
  })
  function chooseNote(): void {
    const choicesFor = (typed: string): Command[] =>
      host.linkCandidates(typed).map(({ uuid, title }) => command(title, 'note', () => edits.$insertNoteLink(uuid)))
    showDialog((close) => <ChooserDialog label={t('Link to a note')} choicesFor={choicesFor} onClose={close} />)
  }
  function askForLink(): void {
    const address = editor.read(edits.$linkAddress)
    showDialog((close) => (
      <LinkDialog address={address} onAddress={(typed) => edit(() => edits.$setLink(typed))} onClose={close} />
    ))
  }

  const blocks = [
    command(t('Paragraph'), undefined, () => edits.$setBlock($createParagraphNode)),
    ...(['h1', 'h2', 'h3'] as const).map((tag, index) =>
      command(t('Heading {level}', { level: index + 1 }), 'heading', () =>
        edits.$setBlock(() => $createHeadingNode(tag)),
      ),
    ),
    command(t('Quote'), 'quote', () => edits.$setBlock($createQuoteNode)),
    command(t('Block of code'), 'code', edits.$makeCode),
  ]
  const styles = [style(t('Bold'), 'bold', 'bold'), style(t('Italic'), 'italic', 'italic')]
  const moreStyles = [
    style(t('Underline'), 'underline', 'underline'),
    style(t('Strike through'), 'strikethrough', 'strike'),
    style(t('Code'), 'code', 'code'),
    style(t('Highlight'), 'highlight'),
    style(t('Raise'), 'superscript'),
    style(t('Lower'), 'subscript'),
  ]
  const lists = [
    command(t('Checklist'), 'tasks', () => edits.$toggleList('check')),
    command(t('Bulleted list'), 'bullets', () => edits.$toggleList('bullet')),
  ]
  const moreLists = [
    command(t('Numbered list'), 'numbers', () => edits.$toggleList('number')),
    command(t('Indent'), 'indent', () => editor.dispatchCommand(INDENT_CONTENT_COMMAND, undefined)),
    command(t('Outdent'), 'outdent', () => editor.dispatchCommand(OUTDENT_CONTENT_COMMAND, undefined)),
  ]
  const inTable = around.includes('table')
  const insertions = present([
    { label: t('Link to a page'), icon: 'link', run: askForLink },
    { label: t('Link to a note'), icon: 'brackets', run: chooseNote },
    { label: t('Picture or file'), icon: 'picture', run: () => picker.current?.click() },
    !inTable && command(t('Table'), 'table', edits.$insertTable),
    command(t('Section that folds'), 'down', edits.$insertCollapsible),
    command(t('Dividing line'), undefined, edits.$insertRule),
  ])
  const table = [
    command(t('Add a row below'), 'plus', () => $insertTableRowAtSelection(true)),
    command(t('Add a column after'), 'plus', () => $insertTableColumnAtSelection(true)),
    command(t('Delete the row'), 'trash', $deleteTableRowAtSelection),
    command(t('Delete the column'), 'trash', $deleteTableColumnAtSelection),
    command(t('Delete the table'), 'trash', () =>
      edits.$around($isTableNode)?.replace($createParagraphNode()).selectEnd(),
    ),
  ]
  const history: Command[] = [
    { label: t('Undo the edit'), icon: 'undo', run: () => editor.dispatchCommand(UNDO_COMMAND, undefined) },
    { label: t('Redo the edit'), icon: 'redo', run: () => editor.dispatchCommand(REDO_COMMAND, undefined) },
  ]
  useCommands([...blocks, ...styles, ...moreStyles, ...lists, ...moreLists, ...insertions, ...(inTable ? table : [])])
  const buttons = (commands: Command[], name?: string): VNode[] =>
    commands.map((each) => <CommandButton key={each.label} command={each} class={name} />)

  return (
    // A button must not take the focus, or a phone's keyboard would close.
    <div
      class="super-toolbar"
      role="group"
      aria-label={t('Formatting')}
      onMouseDown={(event) => event.preventDefault()}
    >
      <MenuButton icon="heading" label={t('Kind of block')} groups={[blocks, [...lists, ...moreLists]]} />
      {buttons(styles)}
      <MenuButton icon="letters" label={t('More styles')} groups={[moreStyles]} />
      {buttons(lists)}
      {buttons(moreLists, 'if-roomy')}
      <MenuButton icon="plus" label={t('Insert')} groups={[insertions]} />
      {inTable && <MenuButton icon="table" label={t('Change the table')} groups={[table]} />}
      {buttons(history)}
      <FilePicker
        input={picker}
        onPick={(picked) => {
          const uuids = host.upload(picked)
          edit(() => edits.$insertFiles(uuids))
        }}
      />
    </div>
  )
}
