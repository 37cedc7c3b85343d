import type { Registration, SignUp } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useAction, type Loaded } from './api'
import { Await, Report, withFields } from './widgets'

const CHOICES: Record<Registration, { label: string; done: string }> = {
  open: { label: 'Anyone', done: 'Anyone can register now.' },
  invite: { label: 'Only invited names', done: 'Only invited names can register now.' },
  closed: { label: 'Nobody', done: 'Nobody can register now.' },
}

export function SignUpChoice({ signUp }: { signUp: Loaded<SignUp> }): VNode {
  const [outcome, act] = useAction(signUp.reload)
  const save = withFields((field) =>
    act(async (call) => {
      const { registration } = await call<SignUp>('PUT', '/sign-up', { registration: field('registration') })
      return CHOICES[registration].done
    }),
  )
  return (
    <Await of={signUp}>
      {({ registration, fixedBy }) => (
        <section class="card stack">
          <h2>Sign-up</h2>
          <form class="row" onSubmit={save}>
            <label class="grow">
              Who may register
              <select name="registration" key={registration} disabled={fixedBy !== null}>
                {Object.entries(CHOICES).map(([value, { label }]) => (
                  <option key={value} value={value} selected={value === registration}>
                    {label}
                  </option>
                ))}
              </select>
            </label>
            <button disabled={fixedBy !== null}>Save</button>
          </form>
          {fixedBy !== null && (
            <p class="muted">
              <code>{fixedBy}</code> in the server's settings wins. To choose here, remove it and restart.
            </p>
          )}
          <Report outcome={outcome} />
        </section>
      )}
    </Await>
  )
}
