import type { BackupOverview, Verification } from '@notewarden/protocol'
import { formatSize } from '@notewarden/protocol/src/byte-sizes'
import type { VNode } from 'preact'
import { Time } from '../base/time'
import { useAction, useLoaded } from './api'
import { Await, Problem, Table } from './widgets'

const REFRESH_SECONDS = 2

function LastCheck({ at, isWhole, summary, faults }: Verification): VNode {
  return (
    <div class={`notice last-check ${isWhole ? 'good' : 'bad'}`}>
      <p>
        Checked <Time at={at} />: {summary}
      </p>
      {faults.length > 0 && (
        <ul>
          {faults.map((fault) => (
            <li key={fault}>{fault}</li>
          ))}
        </ul>
      )}
    </div>
  )
}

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
        {({ daily, running, failure, lastBackupAt, lacks, verification, backups }) => (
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
            {lacks && <p class="notice warning">About the last snapshot: {lacks}</p>}
            {verification && <LastCheck {...verification} />}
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
