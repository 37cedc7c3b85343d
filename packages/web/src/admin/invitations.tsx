import type { InvitationList, NewInvitation, SignUp } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { Time } from '../base/time'
import { useAction, useLoaded } from './api'
import { SignUpChoice } from './sign-up-choice'
import { Await, Report, Table, withFields } from './widgets'

export function Invitations(): VNode {
  const list = useLoaded<InvitationList>('/invitations')
  const signUp = useLoaded<SignUp>('/sign-up')
  const [outcome, act] = useAction(list.reload)
  const invite = withFields((field, form) =>
    act(async (call) => {
      const { email } = await call<NewInvitation>('POST', '/invitations', {
        email: field('email'),
        days: Number(field('days')),
      })
      form.reset()
      return `${email} is invited.`
    }),
  )
  const withdraw = (email: string): void =>
    act((call) =>
      call('DELETE', `/invitations/${encodeURIComponent(email)}`).then(() => 'The invitation is withdrawn.'),
    )

  return (
    <>
      <h1>Invitations</h1>
      <SignUpChoice signUp={signUp} />
      {signUp.data && signUp.data.registration !== 'invite' && (
        <p class="notice warning">
          Sign-up is {signUp.data.registration}. Invitations count once only invited names may register.
        </p>
      )}
      <section class="card stack">
        <p>
          An invitation lets one name register once. There is no code: the person types exactly this name in the app.
        </p>
        <form class="row" onSubmit={invite}>
          <label class="grow">
            Email
            <input name="email" inputMode="email" autocapitalize="none" autocomplete="off" required />
          </label>
          <label>
            Days valid
            <input name="days" type="number" min={1} max={365} defaultValue="7" required />
          </label>
          <button class="primary">Invite</button>
        </form>
        <Report outcome={outcome} />
      </section>
      <Await of={list}>
        {({ invitations }) => (
          <Table
            rows={invitations}
            keyOf={({ email }) => email}
            empty="There are no open invitations."
            columns={{
              Email: ({ email }) => <bdi>{email}</bdi>,
              Expires: ({ expiresAt }) => <Time at={expiresAt} />,
              Action: ({ email }) => (
                <button aria-label={`Withdraw ${email}`} onClick={() => withdraw(email)}>
                  Withdraw
                </button>
              ),
            }}
          />
        )}
      </Await>
    </>
  )
}
