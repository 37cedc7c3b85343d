import type { Api } from '@notewarden/client'
import type { ListedSession } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { ConfirmDialog, type Question } from '../../base/confirm-dialog'
import { Time } from '../../base/time'
import { Problem } from '../controls/form'
import { Section } from '../controls/modal'
import { useAnswer } from '../controls/use-answer'

export function Sessions({ api }: { api: Api }): VNode {
  const { answer, problem, after } = useAnswer(() => api.call<ListedSession[]>('GET', '/v1/sessions'))
  const [question, setQuestion] = useState<Question>()

  function ask({ uuid, device_info }: ListedSession): void {
    setQuestion({
      title: 'End this session?',
      consequence: `${device_info} will be signed out and erase its copy of the notes, with any changes that have not synced.`,
      verb: 'End the session',
      onConfirm: () => void after(() => api.call('DELETE', `/v1/sessions/${uuid}`)),
    })
  }

  return (
    <Section title="Sessions">
      <Problem text={problem} />
      <ul class="session-list">
        {answer?.map((session) => (
          <li key={session.uuid} class="row spread">
            <div class="grow">
              {session.device_info}
              <p class="muted">
                Signed in <Time at={session.created_at} />
              </p>
            </div>
            {session.current ? (
              <span class="badge good">This browser</span>
            ) : (
              <button aria-label={`End ${session.device_info}`} onClick={() => ask(session)}>
                End
              </button>
            )}
          </li>
        ))}
      </ul>
      {question && <ConfirmDialog question={question} onClose={() => setQuestion(undefined)} />}
    </Section>
  )
}
