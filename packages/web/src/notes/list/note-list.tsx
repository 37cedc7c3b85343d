import { appDataOf } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import { Icon } from '../controls/icons'
import type { ListedNote } from '../library/catalog'

const ROW_REM = 4.5
const SPARE_ROWS = 6

const TIME = new Intl.DateTimeFormat([], { timeStyle: 'short' })
const DAY = new Intl.DateTimeFormat([], { month: 'short', day: 'numeric' })
const MONTH = new Intl.DateTimeFormat([], { month: 'short', year: 'numeric' })

function shortDate(time: number): string {
  const then = new Date(time)
  const now = new Date()
  if (then.toDateString() === now.toDateString()) return TIME.format(then)
  return (then.getFullYear() === now.getFullYear() ? DAY : MONTH).format(then)
}

function rowPixels(): number {
  return ROW_REM * parseFloat(getComputedStyle(document.documentElement).fontSize)
}

function Summary({ note: { item, excerpt, isPinned, isProtected, shelf } }: { note: ListedNote }): VNode {
  return (
    <>
      <div class="note-row-line">
        <strong dir="auto">{titleOf(item.content)}</strong>
        {isPinned && <Icon name="pin" label="Pinned" />}
        {shelf === 'archive' && <Icon name="archive" label="Archived" />}
        {appDataOf(item.content).locked === true && <Icon name="lock" label="Locked" />}
        <small>{shortDate(item.modifiedAt)}</small>
      </div>
      <div class="note-row-line">
        {Boolean(item.content.conflict_of) && <span class="badge warning">Conflicted copy</span>}
        <p dir="auto">{isProtected ? 'Protected' : excerpt}</p>
      </div>
    </>
  )
}

interface Props {
  notes: ListedNote[]
  selected: string | undefined
  /** The list starts from the top when this changes. */
  scope: string
  onSelect: (uuid: string) => void
  onOpen: (uuid: string, byKeyboard: boolean) => void
}

/** Only the rows in sight exist, and the selected one, which a screen reader points at. */
export function NoteList({ notes, selected, scope, onSelect, onOpen }: Props): VNode {
  const box = useRef<HTMLDivElement>(null)
  const [[top, inSight], setSight] = useState([0, 20])
  const current = notes.findIndex(({ item }) => item.uuid === selected)

  function measure(): void {
    if (!box.current?.clientHeight) return
    const row = rowPixels()
    setSight([Math.floor(box.current.scrollTop / row), Math.ceil(box.current.clientHeight / row)])
  }

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure)
    if (box.current) observer.observe(box.current)
    return () => observer.disconnect()
  }, [])
  useLayoutEffect(() => {
    box.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
  }, [selected])
  useLayoutEffect(() => {
    box.current?.scrollTo(0, 0)
    setSight([0, inSight])
  }, [scope])

  function onKeyDown(event: KeyboardEvent): void {
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: inSight, PageUp: -inSight, End: Infinity, Home: -Infinity }
    const step = (steps as Record<string, number | undefined>)[event.key]
    const opens = event.key === 'Enter' || event.key === ' '
    const target = notes[Math.max(0, Math.min(notes.length - 1, current + (step ?? 0)))]
    if (target === undefined || (step === undefined && !opens)) return
    event.preventDefault()
    if (opens) onOpen(target.item.uuid, true)
    else onSelect(target.item.uuid)
  }

  const nearby = Array.from({ length: inSight + 2 * SPARE_ROWS }, (_, offset) => top - SPARE_ROWS + offset)
  const indexes = [...new Set([...nearby, current])].sort((a, b) => a - b)

  return (
    <div
      class="note-list"
      role="listbox"
      aria-label="Notes"
      aria-activedescendant={current < 0 ? undefined : `note-${selected}`}
      tabIndex={0}
      ref={box}
      onScroll={measure}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: `${notes.length * ROW_REM}rem` }}>
        {indexes.flatMap((index) => {
          const note = notes[index]
          if (note === undefined) return []
          return (
            <div
              key={note.item.uuid}
              id={`note-${note.item.uuid}`}
              class="note-row"
              role="option"
              aria-selected={index === current}
              aria-posinset={index + 1}
              aria-setsize={notes.length}
              style={{ top: `${index * ROW_REM}rem`, height: `${ROW_REM}rem` }}
              onClick={() => onOpen(note.item.uuid, false)}
            >
              <Summary note={note} />
            </div>
          )
        })}
      </div>
    </div>
  )
}
