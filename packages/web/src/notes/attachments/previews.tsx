import type { PlainItem } from '@notewarden/client'
import type { Screen } from '../actions/screen-context'
import { fetched } from '../controls/fetched'
import { mayOpen } from './file-access'

export const PreviewDialog = fetched(async () => (await import('./preview-dialog')).PreviewDialog)

export function showPreview(screen: Screen, file: PlainItem): void {
  screen.attempt(
    async () =>
      (await mayOpen(screen, file)) && screen.showDialog((close) => <PreviewDialog file={file} onClose={close} />),
  )
}
