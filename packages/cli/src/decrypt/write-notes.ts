import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { appDataOf, readableText, referencesOf, textOf, type PlainItem } from '@notewarden/client'
import type { Progress } from '@notewarden/platform/operator'
import { UniqueNames } from './file-names'

/** A folder that only its owner can open, in which nothing is ever replaced. */
class Folder {
  private readonly names: UniqueNames

  constructor(private readonly path: string) {
    mkdirSync(path, { recursive: true, mode: 0o700 })
    this.names = new UniqueNames(readdirSync(path))
  }

  /** Returns the name that the file got. */
  add(title: string, extension: string, text: string, modifiedAt = 0): string {
    const name = this.names.take(title, extension)
    writeFileSync(join(this.path, name), text, { flag: 'wx', mode: 0o600 })
    if (modifiedAt > 0) utimesSync(join(this.path, name), new Date(), new Date(modifiedAt))
    return name
  }
}

function tagsByNote(items: readonly PlainItem[]): Map<string, string[]> {
  const tags = new Map<string, string[]>()
  for (const { content } of items.filter(({ type }) => type === 'Tag')) {
    for (const { uuid } of referencesOf(content)) tags.set(uuid, [...(tags.get(uuid) ?? []), textOf(content, 'title')])
  }
  return tags
}

/** A file holds a note's text and nothing else. The index keeps what a file name cannot. Returns the number of notes. */
export function writeNotes(path: string, items: readonly PlainItem[], progress: Progress): number {
  const notes = items.filter(({ type }) => type === 'Note').sort((a, b) => a.createdAt - b.createdAt)
  const folder = new Folder(path)
  const tags = tagsByNote(items)
  let trash: Folder | undefined
  progress.begin('Writing', notes.length)
  const index = notes.map(({ uuid, content, createdAt, modifiedAt }) => {
    const title = textOf(content, 'title')
    const stored = textOf(content, 'text')
    const text = readableText(content)
    if (content.trashed) trash ??= new Folder(join(path, 'Trash'))
    const target = content.trashed && trash ? trash : folder
    const add = (extension: string, body: string): string =>
      (content.trashed ? 'Trash/' : '') + target.add(title, extension, body, modifiedAt)
    progress.advance(1)
    return {
      file: add('.md', text),
      // Markdown cannot hold all that a Super note does.
      original: text === stored ? undefined : add('.json', stored),
      title,
      tags: tags.get(uuid) ?? [],
      archived: appDataOf(content).archived === true,
      created: new Date(createdAt).toISOString(),
      modified: new Date(modifiedAt).toISOString(),
    }
  })
  folder.add('index', '.json', `${JSON.stringify(index, undefined, 2)}\n`)
  progress.end()
  return notes.length
}
