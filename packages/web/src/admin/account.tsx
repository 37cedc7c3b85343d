import type { AccountDetail } from '@notewarden/protocol'
import { QUOTA_HINT, formatQuota, formatSize, parseQuota } from '@notewarden/protocol/src/byte-sizes'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { ConfirmDialog, type Question } from '../base/confirm-dialog'
import { Time } from '../base/time'
import { Badges } from './accounts'
import { useAction, useLoaded } from './api'
import { Await, Figures, Report, Table, withFields } from './widgets'

function Actions({ user, reload }: { user: AccountDetail; reload: () => void }): VNode {
  const [outcome, act] = useAction(reload)
  const [question, ask] = useState<Question>()
  const path = `/users/${user.uuid}`
  const post = (action: string, done: string) => () => act((call) => call('POST', `${path}/${action}`).then(() => done))

  const signOut: Question = {
    title: `Sign ${user.email} out on every device?`,
    consequence: 'The apps keep their notes, and ask for the password.',
    verb: 'Sign out',
    onConfirm: post('sign-out', 'Every device is signed out.'),
  }
  const reset: Question = {
    title: `Remove every second factor of ${user.email}?`,
    consequence: 'The password alone will open the account. Be sure that its owner is the one who asks.',
    verb: 'Remove',
    onConfirm: post('reset-2fa', 'The second factors are removed.'),
  }
  const remove: Question = {
    title: `Delete ${user.email} for good?`,
    consequence: `Its ${formatSize(user.itemBytes + user.fileBytes)} of notes and files, and the vaults that it owns go with it.`,
    verb: 'Delete',
    onConfirm: () =>
      act(async (call) => {
        await call('DELETE', path)
        location.replace('#/accounts')
        return 'The account is deleted.'
      }),
  }
  const toggle = user.disabled
    ? post('enable', 'The account is enabled.')
    : post('disable', 'The account is disabled. Its apps keep their notes.')
  const setQuota = (route: string, describe: (changed: AccountDetail) => string): ReturnType<typeof withFields> =>
    withFields((field) =>
      act(async (call) => {
        const bytes = parseQuota(field('quota'))
        if (bytes === undefined) throw new Error(QUOTA_HINT)
        return describe(await call<AccountDetail>('PUT', `${path}/${route}`, { bytes }))
      }),
    )
  const setFilesQuota = setQuota('quota', ({ plan, quotaBytes }) =>
    plan === null ? 'It counts once the account has a plan.' : `The quota is ${formatQuota(quotaBytes)}.`,
  )
  const setNotesQuota = setQuota(
    'notes-quota',
    ({ notesQuotaBytes }) => `The room for notes is ${formatQuota(notesQuotaBytes)}.`,
  )

  return (
    <section class="card stack">
      <h2>Manage</h2>
      <form class="row" onSubmit={setNotesQuota}>
        <label class="grow">
          Room for notes and their history
          <input name="quota" placeholder="2GB, unlimited or default" required />
        </label>
        <button>Set room</button>
      </form>
      <form class="row" onSubmit={setFilesQuota}>
        <label class="grow">
          Quota for attachments
          <input name="quota" placeholder="2GB, unlimited or default" required />
        </label>
        <button>Set quota</button>
      </form>
      <div class="row">
        <button onClick={toggle}>{user.disabled ? 'Enable' : 'Disable'}</button>
        <button onClick={() => ask(signOut)}>Sign out everywhere</button>
        <button onClick={() => ask(reset)}>Reset 2FA</button>
        {!user.addressConfirmed && (
          <button onClick={post('confirm', 'The address counts as confirmed.')}>Confirm address</button>
        )}
        <button class="danger" onClick={() => ask(remove)}>
          Delete account
        </button>
      </div>
      <Report outcome={outcome} />
      {question && <ConfirmDialog question={question} onClose={() => ask(undefined)} />}
    </section>
  )
}

export function Account({ uuid }: { uuid: string }): VNode {
  const account = useLoaded<AccountDetail>(`/users/${uuid}`)
  return (
    <Await of={account}>
      {(user) => (
        <>
          <div>
            <h1>
              <bdi>{user.email}</bdi> <Badges user={user} />
            </h1>
            <p class="muted">
              Registered <Time at={user.createdAt} /> · {user.plan ?? 'no plan'}
              {!user.addressConfirmed && ' · address not confirmed'}
            </p>
          </div>
          <Figures
            figures={{
              Notes: formatSize(user.itemBytes),
              'With history': formatSize(user.notesBytes),
              'Notes may take': formatQuota(user.notesQuotaBytes),
              Files: formatSize(user.fileBytes),
              'Files may take': formatQuota(user.quotaBytes),
              'Last sync': <Time at={user.lastSyncAt} />,
            }}
          />
          <Actions user={user} reload={account.reload} />
          <h2>Devices</h2>
          <Table
            rows={user.sessions}
            keyOf={(session) => session.uuid}
            empty="No device is signed in."
            columns={{
              Device: ({ device, userAgent }) => (
                <>
                  {device}
                  <p class="muted">{userAgent}</p>
                </>
              ),
              'Signed in': ({ createdAt }) => <Time at={createdAt} />,
              'Last used': ({ lastUsedAt }) => <Time at={lastUsedAt} />,
            }}
          />
        </>
      )}
    </Await>
  )
}
