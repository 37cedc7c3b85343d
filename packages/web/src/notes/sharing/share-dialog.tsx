import { ShareLinks, publicationOf, type Api, type Notebook, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { Form, MIN_PASSWORD_LENGTH, Problem, type Fields } from '../controls/form'
import { useAnswer } from '../controls/use-answer'
import { titleOf } from '../library/note-text'
import { Modal } from '../controls/modal'
import { derive } from '../workspace/derive'
import type { Workspace } from '../workspace/workspace'
import { LinkCard } from './link-card'
import { NEEDS_ACCOUNT, SWITCHED_OFF } from './shared-links'

const HOURS = { Never: 0, 'In an hour': 1, 'In a day': 24, 'In a week': 168, 'In 30 days': 720 }

function describe(subject: PlainItem, notebook: Notebook): string {
  if (subject.type !== 'Tag') return 'Anyone with the link can read this note, and the edits that you make to it.'
  const { length } = publicationOf(subject, notebook.items).pages
  return `Anyone with the link can read this tag's ${length === 1 ? 'note' : `${length} notes`} as a small site, and every note that gets the tag later. Protected notes and the trash stay out.`
}

function Sharing({ api, notebook, subject }: { api: Api; notebook: Notebook; subject: PlainItem }): VNode {
  const links = new ShareLinks(api, notebook)
  const { answer, problem, after } = useAnswer(() => links.list())
  const own = answer?.links.filter(({ envelope }) => envelope?.subjectUuid === subject.uuid) ?? []

  async function create(fields: Fields): Promise<string> {
    const hours = Number(fields('hours'))
    const expiresAt = hours > 0 ? new Date(Date.now() + hours * 3_600_000) : undefined
    await links.create(subject.uuid, { passphrase: fields('passphrase'), expiresAt, derive })
    await after()
    return 'The link is ready.'
  }

  return (
    <>
      <p class="muted">{describe(subject, notebook)} Attachments are not shared. The server cannot read the copy.</p>
      <Problem text={problem} />
      {own.length > 0 && (
        <ul class="stack share-links">
          {own.map((link) => (
            <LinkCard key={link.id} link={link} onRevoke={() => void after(() => links.revoke(link.id))} />
          ))}
        </ul>
      )}
      {answer?.isEnabled === false ? (
        <p class="notice warning">{SWITCHED_OFF}</p>
      ) : (
        <Form verb={own.length > 0 ? 'Create another link' : 'Create link'} onSubmit={create}>
          <div class="row">
            <label class="grow">
              Passphrase (optional)
              <input
                name="passphrase"
                autocomplete="off"
                autocapitalize="off"
                spellcheck={false}
                minLength={MIN_PASSWORD_LENGTH}
              />
            </label>
            <label>
              Ends
              <select name="hours">
                {Object.entries(HOURS).map(([label, hours]) => (
                  <option key={label} value={hours}>
                    {label}
                  </option>
                ))}
              </select>
            </label>
          </div>
        </Form>
      )}
    </>
  )
}

interface ShareDialogProps {
  workspace: Workspace
  /** A note or a tag. */
  subject: PlainItem
  onClose: () => void
}

export function ShareDialog({ workspace: { api, notebook }, subject, onClose }: ShareDialogProps): VNode {
  return (
    <Modal title={`Share “${titleOf(subject.content)}”`} class="share-dialog" onClose={onClose}>
      {api === undefined ? <p>{NEEDS_ACCOUNT}</p> : <Sharing api={api} notebook={notebook} subject={subject} />}
    </Modal>
  )
}
