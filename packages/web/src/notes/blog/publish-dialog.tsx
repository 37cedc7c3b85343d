import { Blogs, draftOfPost, type PlainItem } from '@notewarden/client'
import type { Blog, Visibility } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Time } from '../../base/time'
import { rich, t } from '../../text/translate'
import { accountApi, useScreen } from '../actions/screen-context'
import { Action } from '../controls/action'
import { CopyButton } from '../controls/copy-button'
import { Problem } from '../controls/form'
import { Modal } from '../controls/modal'
import { useAnswer } from '../controls/use-answer'
import { shrinkingReader } from '../sharing/account-links'
import { NOT_ENCRYPTED, SWITCHED_OFF } from './wording'
import './blog.css'

interface CardProps {
  blog: Blog
  isEnabled: boolean
  publish: (visibility?: Visibility) => Promise<void>
  unpublish: () => Promise<void>
}

function BlogCard({ blog: { name, post }, isEnabled, publish, unpublish }: CardProps): VNode {
  return (
    <section class="card stack" aria-label={name}>
      <h3 dir="auto">{name}</h3>
      {post && (
        <>
          <div class="row spread">
            <a class="grow" href={post.url} target="_blank" rel="noreferrer">
              {decodeURI(post.url)}
            </a>
            <CopyButton text={post.url} label={t('Copy link')} />
          </div>
          <p class="muted">
            {post.visibility === 'public'
              ? t('Anyone can find it on the blog.')
              : t('Only who has this address finds it.')}{' '}
            {rich('It shows the note as it was {time}.', { time: <Time at={post.updatedAt} /> })}
          </p>
        </>
      )}
      <div class="row">
        {isEnabled && post && <Action verb={t('Update the post')} run={() => publish()} />}
        {isEnabled && post?.visibility !== 'public' && (
          <Action verb={t('Publish to the blog')} run={() => publish('public')} />
        )}
        {isEnabled && !post && <Action verb={t('Publish to a private address')} run={() => publish('private')} />}
        {post && <Action verb={t('Unpublish')} run={unpublish} />}
      </div>
    </section>
  )
}

export function PublishDialog({ note, onClose }: { note: PlainItem; onClose: () => void }): VNode {
  const { workspace, notebook } = useScreen()
  const api = accountApi(workspace)
  const blogs = new Blogs(api)
  const { answer, problem, after } = useAnswer(() => blogs.list(note.uuid))
  const [report, setReport] = useState('')

  async function change(work: Promise<unknown>, done: string): Promise<void> {
    setReport('')
    await work
    await after()
    setReport(done)
  }

  async function publish({ id }: Blog, visibility?: Visibility): Promise<void> {
    const draft = await draftOfPost(
      notebook.items.get(note.uuid) ?? note,
      notebook.items,
      shrinkingReader(api, notebook),
    )
    await blogs.publish(id, note.uuid, draft, visibility)
  }

  return (
    <Modal title={t('Publish to a blog')} class="publish-dialog" onClose={onClose}>
      <p class="notice warning">{t(answer?.enabled === false ? SWITCHED_OFF : NOT_ENCRYPTED)}</p>
      <p class="muted">
        {t(
          'Pictures in the text go along. A post stays as it is until you update or unpublish it, even if you delete the note.',
        )}
      </p>
      <Problem text={problem} />
      {answer?.blogs.map((blog) => (
        <BlogCard
          key={blog.id}
          blog={blog}
          isEnabled={answer.enabled}
          publish={(visibility) =>
            change(publish(blog, visibility), visibility ? t('The note is published.') : t('The post is updated.'))
          }
          unpublish={() => change(blogs.unpublish(blog.id, note.uuid), t('The post is unpublished.'))}
        />
      ))}
      {answer?.enabled && answer.blogs.length === 0 && (
        <Action
          verb={t('Make a blog')}
          run={() => change(blogs.create(), t('Give it a name and an address under Settings, Blog.'))}
        />
      )}
      <p class="muted" role="status">
        {report}
      </p>
    </Modal>
  )
}
