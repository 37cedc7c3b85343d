import { isPicture, textOf, type PlainItem } from '@notewarden/client'

export type PreviewKind = 'picture' | 'audio' | 'pdf'

export function previewKindOf({ content }: PlainItem): PreviewKind | undefined {
  if (isPicture(content)) return 'picture'
  const described = `${textOf(content, 'mimeType')} ${textOf(content, 'name')}`
  if (/^audio\/|\.(mp3|m4a|wav|ogg|opus|flac)$/i.test(described)) return 'audio'
  return /^application\/pdf |\.pdf$/i.test(described) ? 'pdf' : undefined
}
