import type { BackupOverview } from '@notewarden/protocol'
import { formatSize } from '@notewarden/protocol/src/byte-sizes'
import type { VNode } from 'preact'
import { Time } from '../base/time'
import { useAction, useLoaded } from './api'
import { Await, Problem, Table } from './widgets'

const REFRESH_SECONDS = 2

export function Backups(): VNode {
  const overview = useLoaded<BackupOverview>('/backups', REFRESH_SECONDS)
  const [{ error }, act] = useAction(overview.reload)
  return (
    <>
      <div class="row spread">
        <h1>Backups</h1>
        <button class="primary" onClick={() => act((call) => call('POST', '/backups').then(() => 'Started.'))}>
          Back up now
        </button>
      </div>
      {error && <Problem>{error}</Problem>}
      <Await of={overview}>
        {({ daily, running, failure, lastBackupAt, backups }) => (
          <>
            {failure && (
              <Problem>
                The snapshot failed <Time at={failure.at} />: {failure.message}
              </Problem>
            )}
            <p class={`notice ${daily ? 'good' : 'warning'}`} role="status">
              {running && 'A snapshot is being taken. '}
              Daily snapshots are {daily ? 'on' : 'off'}. Last backup: <Time at={lastBackupAt} />.
            </p>
            <Table
              rows={backups}
              keyOf={({ name }) => name}
              empty="There are no backups yet."
              columns={{
                Name: ({ name }) => name,
                Kind: ({ kind }) => kind,
                Size: ({ bytes }) => formatSize(bytes),
                Taken: ({ createdAt }) => <Time at={createdAt} />,
              }}
            />
            <p class="muted">
              A snapshot's size leaves out the attachments, which snapshots share. To go back to one, stop the server
              and use the <code>restore</code> command.
            </p>
          </>
        )}
      </Await>
    </>
  )
}
