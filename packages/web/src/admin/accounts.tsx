import type { AccountPage, AdminAccount } from '@notewarden/protocol'
import { formatQuota, formatSize } from '@notewarden/protocol/src/byte-sizes'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Time } from '../base/time'
import { useLoaded } from './api'
import { Await, Table } from './widgets'

const PAGE_SIZE = 50

export function Badges({ user }: { user: AdminAccount }): VNode {
  return (
    <>
      {user.disabled && <span class="badge bad">Disabled</span>} {user.twoFactor && <span class="badge good">2FA</span>}
    </>
  )
}

export function Accounts(): VNode {
  const [{ search, offset }, setView] = useState({ search: '', offset: 0 })
  const page = useLoaded<AccountPage>(
    `/users?${new URLSearchParams({ search, offset: `${offset}`, limit: `${PAGE_SIZE}` })}`,
  )
  return (
    <>
      <h1>Accounts</h1>
      <label>
        Search by name
        <input
          type="search"
          maxLength={254}
          value={search}
          onInput={(event) => setView({ search: event.currentTarget.value, offset: 0 })}
        />
      </label>
      <Await of={page}>
        {({ total, users }) => (
          <>
            <Table
              rows={users}
              keyOf={({ uuid }) => uuid}
              empty={search === '' ? 'There are no accounts yet.' : 'No name holds that text.'}
              columns={{
                Account: (user) => (
                  <>
                    <a href={`#/accounts/${user.uuid}`}>
                      <bdi>{user.email}</bdi>
                    </a>{' '}
                    <Badges user={user} />
                  </>
                ),
                Notes: (user) => formatSize(user.itemBytes),
                Files: (user) => `${formatSize(user.fileBytes)} of ${formatQuota(user.quotaBytes)}`,
                Devices: (user) => user.devices,
                'Last sync': (user) => <Time at={user.lastSyncAt} />,
              }}
            />
            {total > PAGE_SIZE && (
              <div class="row spread">
                <button disabled={offset === 0} onClick={() => setView({ search, offset: offset - PAGE_SIZE })}>
                  Previous
                </button>
                <span class="muted" role="status">
                  {offset + 1} to {Math.min(offset + PAGE_SIZE, total)} of {total}
                </span>
                <button
                  disabled={offset + PAGE_SIZE >= total}
                  onClick={() => setView({ search, offset: offset + PAGE_SIZE })}
                >
                  Next
                </button>
              </div>
            )}
          </>
        )}
      </Await>
    </>
  )
}
