import type { Extension } from '@codemirror/state'
import { EditorView } from '@codemirror/view'

/** Office programs put a picture of the text beside it, and file managers a file's name beside the file. */
function filesToAttach(data: DataTransfer): File[] {
  const files = Array.from(data.files)
  const text = data.getData('text/plain').trim()
  const isOnlyNames = text.split(/[\r\n]+/).every((line) => files.some(({ name }) => line.endsWith(name)))
  return text === '' || isOnlyNames ? files : []
}

/** Pasted and dropped files become attachments. What has no text never replaces the selection. */
export function incomingFiles(attach: (files: File[]) => void): Extension {
  function take(files: File[], view: EditorView): boolean {
    if (files.length > 0 && !view.state.readOnly) attach(files)
    return files.length > 0
  }
  return EditorView.domEventHandlers({
    paste({ clipboardData: data }, view) {
      if (data === null) return false
      return (
        take(filesToAttach(data), view) || (data.getData('text/plain') === '' && data.getData('text/uri-list') === '')
      )
    },
    drop: ({ dataTransfer }, view) => take(Array.from(dataTransfer?.files ?? []), view),
  })
}
