import type { FailedEvents } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { Time } from '../base/time'
import { useAction, useLoaded } from './api'
import { Await, Report, Table } from './widgets'

const REFRESH_SECONDS = 3

export function Events(): VNode {
  const failed = useLoaded<FailedEvents>('/failed-events', REFRESH_SECONDS)
  const [outcome, act] = useAction(failed.reload)
  const retry = (id: string): void =>
    act(async (call) => {
      await call('POST', `/failed-events/${encodeURIComponent(id)}/retry`)
      return 'It is being tried again, and leaves this list once it succeeds.'
    })
  return (
    <>
      <h1>Failed events</h1>
      <p class="muted">Background work that failed is tried again by itself, at least once an hour.</p>
      <Report outcome={outcome} />
      <Await of={failed}>
        {({ total, events }) => (
          <>
            <Table
              rows={events}
              keyOf={({ id }) => id}
              empty="Nothing has failed."
              columns={{
                Event: ({ name, service, error }) => (
                  <>
                    {name} in {service}
                    <p class="muted">{error}</p>
                  </>
                ),
                Failures: ({ failures }) => failures,
                'Next try': ({ nextTryAt }) => <Time at={nextTryAt} />,
                Action: ({ id, name }) => (
                  <button aria-label={`Retry ${name}`} onClick={() => retry(id)}>
                    Retry
                  </button>
                ),
              }}
            />
            {total > events.length && <p class="muted">These are the oldest of {total}.</p>}
          </>
        )}
      </Await>
    </>
  )
}
