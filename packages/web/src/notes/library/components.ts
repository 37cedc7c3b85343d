// The items by which an account has an editor or a theme installed. The official apps make and read the same.
import { recordOf, textOf, type Content, type PlainItem } from '@notewarden/client'

export const COMPONENT = 'SN|Component'
export const READ_OPEN_NOTE = 'stream-context-item'

export function identifierOf({ content }: PlainItem): string {
  return textOf(recordOf(content.package_info), 'identifier')
}

export function nameOf(component: PlainItem): string {
  return textOf(component.content, 'name') || identifierOf(component)
}

/** Never one from a vault, where another member could have put it, with the grant filled in. */
export function ownComponents(items: readonly PlainItem[]): PlainItem[] {
  return items.filter(({ vault }) => vault === undefined).sort((a, b) => a.createdAt - b.createdAt)
}

export function folderOf(identifier: string): string {
  return `/extensions/${identifier}/`
}

/** By its address alone. The server may have several, so only `isInstalledFrom` is sure. */
export function isHostedEditor(component: PlainItem): boolean {
  const { content } = component
  return content.area === 'editor-editor' && textOf(content, 'hosted_url').includes(folderOf(identifierOf(component)))
}

/** In the order of the official apps. */
export function editorOf({ uuid, content }: PlainItem, editors: readonly PlainItem[]): PlainItem | undefined {
  if (content.noteType === 'plain-text' || content.noteType === 'super') return undefined
  const named = textOf(content, 'editorIdentifier')
  if (named !== '') return editors.find((editor) => identifierOf(editor) === named)
  return editors.find(
    ({ content: { associatedItemIds } }) => Array.isArray(associatedItemIds) && associatedItemIds.includes(uuid),
  )
}

export function permissionsOf({ permissions }: Content): unknown[] {
  return Array.isArray(permissions) ? permissions : []
}

export function isGrant(permission: unknown): boolean {
  return recordOf(permission).name === READ_OPEN_NOTE
}

export function isGranted({ content }: PlainItem): boolean {
  return permissionsOf(content).some(isGrant)
}
