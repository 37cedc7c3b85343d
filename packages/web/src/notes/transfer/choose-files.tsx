import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { t } from '../../text/translate'
import { FilePicker } from '../../base/file-picker'
import { Icon } from '../controls/icons'
import type { ImportJob } from './import-job'
import { filesOfDrop, filesOfPicker } from './picked-files'

function Picker({ job, label, isFolder = false }: { job: ImportJob; label: string; isFolder?: boolean }): VNode {
  const input = useRef<HTMLInputElement>(null)
  function take(files: File[]): void {
    if (files.length > 0) job.read(() => filesOfPicker(files))
  }
  return (
    <>
      <button class={isFolder ? undefined : 'primary'} onClick={() => input.current?.click()}>
        {label}
      </button>
      <FilePicker input={input} isFolder={isFolder} onPick={take} />
    </>
  )
}

export function ChooseFiles({ job }: { job: ImportJob }): VNode {
  const sources = [
    ['Standard Notes', t('a backup, encrypted or not')],
    ['Obsidian, Bear, Notion, Notesnook', t('a folder or a zip of Markdown')],
    ['Evernote', t('the .enex files, all at once for their links')],
    ['Google Keep', t('the zip from Takeout')],
    ['Simplenote', t('its zip')],
    ['Joplin', t('a .jex file')],
  ]
  return (
    <>
      <div
        class="drop-zone"
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault()
          if (event.dataTransfer) job.read(filesOfDrop(event.dataTransfer))
        }}
      >
        <Icon name="upload" />
        <div class="row">
          <Picker job={job} label={t('Choose files')} />
          <Picker job={job} label={t('Choose a folder')} isFolder />
        </div>
        <p class="muted">
          {t('They are read and encrypted on this device. You see what they hold before anything is added.')}
        </p>
      </div>
      <ul class="import-sources">
        {sources.map(([apps, what]) => (
          <li key={apps}>
            <strong>{apps}</strong> <span class="muted">{what}</span>
          </li>
        ))}
      </ul>
    </>
  )
}
