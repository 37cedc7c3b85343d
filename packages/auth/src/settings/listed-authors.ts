import type { Caller, Context } from '@notewarden/platform'
import type { ListedAuthor } from '@notewarden/protocol'

export interface BlogDirectory {
  listedAuthorsOf(context: Context, caller: Caller, hostUrl: string): Promise<ListedAuthor[]>
}

function parseList(json: string | null | undefined): unknown[] {
  try {
    const list: unknown = JSON.parse(json ?? '[]')
    return Array.isArray(list) ? list : []
  } catch {
    return []
  }
}

/** An imported account may have authors on the vendor's service. They stay, and come first. */
export function withAuthors(stored: string | null | undefined, authors: readonly ListedAuthor[]): string {
  return JSON.stringify([...parseList(stored), ...authors])
}
