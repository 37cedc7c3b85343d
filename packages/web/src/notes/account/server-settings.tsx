// The pages of the settings that need the server.
import type { Api } from '@notewarden/client'
import type { VNode } from 'preact'
import { BlogSettings } from '../blog'
import { ExtensionSettings } from '../extensions/extension-settings'
import { SharedLinks } from '../sharing/shared-links'
import type { OpenWorkspace } from '../workspace/open-workspace'
import { Password } from './password'
import { SecurityKeys } from './security-keys'
import { Sessions } from './sessions'
import { TwoFactor } from './two-factor'

interface Props {
  page: 'Security' | 'Sessions' | 'Shared links' | 'Extensions' | 'Blog'
  workspace: OpenWorkspace
  api: Api
}

export function ServerSettings({ page, workspace, api }: Props): VNode {
  if (page === 'Sessions') return <Sessions api={api} />
  if (page === 'Extensions') return <ExtensionSettings notebook={workspace.notebook} />
  if (page === 'Blog') return <BlogSettings api={api} />
  if (page === 'Shared links') {
    return (
      <section>
        <SharedLinks workspace={workspace} />
      </section>
    )
  }
  return (
    <>
      <TwoFactor workspace={workspace} api={api} />
      <SecurityKeys workspace={workspace} api={api} />
      <Password workspace={workspace} />
    </>
  )
}
