import type { Ref, VNode } from 'preact'

interface Props {
  /** A click on it opens the browser's dialog. */
  input: Ref<HTMLInputElement>
  isFolder?: boolean
  onPick: (files: File[]) => void
}

export function FilePicker({ input, isFolder = false, onPick }: Props): VNode {
  return (
    <input
      type="file"
      multiple
      hidden
      ref={input}
      {...{ webkitdirectory: isFolder }}
      onChange={({ currentTarget }) => {
        onPick(Array.from(currentTarget.files ?? []))
        // Or picking the same file again would be no change.
        currentTarget.value = ''
      }}
    />
  )
}
