import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { createCall } from './api'
import { Problem, withFields } from './widgets'

export function SignIn({ onToken }: { onToken: (token: string) => void }): VNode {
  const [error, setError] = useState<string>()
  const submit = withFields((field) => {
    const token = field('token')
    if (/[^ -ÿ]/.test(token)) {
      setError('That is not the admin token.')
      return
    }
    createCall(token)('GET', '/health').then(
      () => onToken(token),
      ({ message }: Error) => setError(message),
    )
  })
  return (
    <main class="sign-in">
      <form class="card stack" onSubmit={submit}>
        <h1 class="brand">Notewarden admin</h1>
        <label>
          Admin token
          <input name="token" type="password" autocomplete="current-password" required autofocus />
        </label>
        {error && <Problem>{error}</Problem>}
        <button class="primary">Sign in</button>
        <p class="muted">
          It is your <code>ADMIN_TOKEN</code> setting, or else in the folder <code>secrets</code> of the server's data.
        </p>
      </form>
    </main>
  )
}
