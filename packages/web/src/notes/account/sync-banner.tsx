import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { SignInForm } from './account-forms'
import { Panel } from '../controls/modal'
import type { SettingsProps } from './this-browser'

/** Not a dialog, so that the notes stay usable for someone who cannot sign in just now. */
export function SessionEnded(props: SettingsProps): VNode {
  const [isSigningIn, setSigningIn] = useState(false)
  return (
    <div class="sync-banner warning">
      <p role="alert">Your session has ended. Your edits are kept here until you sign in.</p>
      <button onClick={() => setSigningIn(true)}>Sign in again</button>
      {isSigningIn && (
        <Panel title="Sign in again" onClose={() => setSigningIn(false)}>
          <section class="stack">
            <p>If the password was changed on another device, enter the new one.</p>
            <SignInForm {...props} />
          </section>
        </Panel>
      )}
    </div>
  )
}

export function SyncFailed({ workspace }: SettingsProps): VNode {
  return (
    <div class="sync-banner bad">
      <p role="alert">{workspace.problem()} Your edits are kept in this browser.</p>
      <button onClick={() => void workspace.syncNow()}>Try again</button>
    </div>
  )
}
