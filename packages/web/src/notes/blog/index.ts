// All that the app loads of blogs, until one is asked for.
import type { BlogList } from '@notewarden/protocol'
import { fetched } from '../controls/fetched'
import { useLoaded } from '../controls/use-loaded'
import type { Workspace } from '../workspace/workspace'

export const PublishDialog = fetched(async () => (await import('./publish-dialog')).PublishDialog)
export const BlogSettings = fetched(async () => (await import('./blog-settings')).BlogSettings)

const known = new WeakMap<Workspace, Promise<boolean>>()

async function ask(workspace: Workspace): Promise<boolean> {
  try {
    const list = await workspace.api?.call<BlogList>('GET', '/v1/blogs')
    return list !== undefined && (list.enabled || list.blogs.length > 0)
  } catch {
    known.delete(workspace)
    return false
  }
}

/** Whether the server offers them, or the account has some from when it did. The server is asked once. */
export function useHasBlogs(workspace: Workspace): boolean {
  const { value } = useLoaded(workspace, () => {
    const answer = known.get(workspace) ?? ask(workspace)
    known.set(workspace, answer)
    return answer
  })
  return value === true
}
