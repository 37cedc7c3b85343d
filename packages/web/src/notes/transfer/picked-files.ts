import { filesOfPicked, isClutter, withoutWrapper, type PickedFile, type SourceFile } from '@notewarden/exchange'

async function sourcesOf(picked: readonly PickedFile[]): Promise<SourceFile[]> {
  return withoutWrapper(await filesOfPicked(picked.filter(({ path }) => !isClutter(path))))
}

export function filesOfPicker(files: readonly File[]): Promise<SourceFile[]> {
  return sourcesOf(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })))
}

async function filesOfEntry(entry: FileSystemEntry): Promise<PickedFile[]> {
  const path = entry.fullPath.slice(1)
  if (isClutter(entry.isDirectory ? `${path}/` : path)) return []
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))
    return [{ path, file }]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const found: PickedFile[][] = []
  // A folder comes a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))
    if (entries.length === 0) return found.flat()
    found.push(...(await Promise.all(entries.map(filesOfEntry))))
  }
}

/** Call it within the event, after which a browser takes the files away. */
export function filesOfDrop({ items, files }: DataTransfer): () => Promise<SourceFile[]> {
  const entries = Array.from(items).flatMap((item) => item.webkitGetAsEntry() ?? [])
  const plain = Array.from(files)
  const hasFolder = entries.some(({ isDirectory }) => isDirectory)
  return async () =>
    hasFolder ? sourcesOf((await Promise.all(entries.map(filesOfEntry))).flat()) : filesOfPicker(plain)
}
