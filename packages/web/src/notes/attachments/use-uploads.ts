import { FILE, FILE_TO_NOTE, uploadAttachment } from '@notewarden/client'
import { useState } from 'preact/hooks'
import { NOTE } from '../library/note-text'
import { accountApi, useScreen } from '../actions/screen-context'

export interface Upload {
  file: File
  sentBytes: number
}

/** An upload goes on when another note is opened. */
export function useUploads(noteUuid: string): { running: Upload[]; start: (files: File[]) => void } {
  const { workspace, notebook, attempt } = useScreen()
  const [running, setRunning] = useState<Upload[]>([])

  async function upload(file: File): Promise<void> {
    const others = (uploads: Upload[]): Upload[] => uploads.filter((each) => each.file !== file)
    const report = (sentBytes: number): void => setRunning((uploads) => [...others(uploads), { file, sentBytes }])
    report(0)
    try {
      const content = await uploadAttachment(accountApi(workspace, 'Attachments'), file.name, file, report)
      const references = [{ uuid: noteUuid, content_type: NOTE, reference_type: FILE_TO_NOTE }]
      await notebook.create(FILE, { ...content, references })
    } finally {
      setRunning(others)
    }
  }

  const start = (files: File[]): void =>
    attempt(async () => {
      for (const file of files) await upload(file)
    })
  return { running, start }
}
