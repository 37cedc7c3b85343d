import { Blogs, type Api } from '@notewarden/client'
import type { Blog } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { ConfirmDialog, type Question } from '../../base/confirm-dialog'
import { t } from '../../text/translate'
import { Action } from '../controls/action'
import { Form, Problem, type Fields } from '../controls/form'
import { Section } from '../controls/modal'
import { useAnswer } from '../controls/use-answer'
import { NOT_ENCRYPTED, SWITCHED_OFF } from './wording'
import './blog.css'

interface PostsProps {
  blogs: Blogs
  blog: Blog
  page: number
  onPage: (page: number) => void
}

/** The way to a post whose note is gone. */
function Posts({ blogs, blog, page, onPage }: PostsProps): VNode {
  const { answer, problem, after } = useAnswer(() => blogs.posts(blog.id, page))
  return (
    <>
      <Problem text={problem} />
      {answer?.posts.length === 0 && (
        <p class="muted">{t('To publish a note, choose “Publish to a blog” in its menu.')}</p>
      )}
      <ul class="stack post-list" aria-label={t('Posts')}>
        {answer?.posts.map(({ itemUuid, title, url, visibility }) => (
          <li key={itemUuid} class="row spread">
            <span>
              <a href={url} target="_blank" rel="noreferrer" dir="auto">
                {title}
              </a>{' '}
              {visibility === 'private' && <span class="badge good">{t('Private')}</span>}
            </span>
            <button
              aria-label={t('Unpublish {title}', { title })}
              onClick={() => void after(() => blogs.unpublish(blog.id, itemUuid))}
            >
              {t('Unpublish')}
            </button>
          </li>
        ))}
      </ul>
      {(page > 1 || answer?.hasMore) && (
        <div class="row">
          {page > 1 && <button onClick={() => onPage(page - 1)}>{t('Newer posts')}</button>}
          {answer?.hasMore && <button onClick={() => onPage(page + 1)}>{t('Older posts')}</button>}
        </div>
      )}
    </>
  )
}

interface OneBlogProps {
  blogs: Blogs
  blog: Blog
  onChanged: () => Promise<void>
  onDelete: () => void
}

function OneBlog({ blogs, blog, onChanged, onDelete }: OneBlogProps): VNode {
  const [page, setPage] = useState(1)
  async function save(fields: Fields): Promise<string> {
    await blogs.describe(blog.id, {
      name: fields('name'),
      about: fields('about'),
      handle: fields('handle'),
      language: fields('language'),
    })
    await onChanged()
    return t('Saved.')
  }
  return (
    <Section title={blog.name}>
      <a href={blog.url} target="_blank" rel="noreferrer">
        {blog.url}
      </a>
      <Form verb={t('Save')} onSubmit={save}>
        <label>
          {t('Name')}
          <input name="name" defaultValue={blog.name} maxLength={100} dir="auto" autocomplete="off" required />
        </label>
        <label>
          {t('Description')}
          <textarea class="blog-about" name="about" defaultValue={blog.about} maxLength={900} rows={2} dir="auto" />
        </label>
        <label>
          {t('Address (links to an earlier one stop working)')}
          <input
            name="handle"
            defaultValue={blog.handle}
            maxLength={40}
            autocapitalize="off"
            autocomplete="off"
            required
          />
        </label>
        <label>
          {t('Language (a code such as en, de or pt-BR)')}
          <input
            name="language"
            defaultValue={blog.language}
            maxLength={35}
            autocapitalize="off"
            autocomplete="off"
            required
          />
        </label>
      </Form>
      <Posts key={`${page} ${blog.handle}`} {...{ blogs, blog, page }} onPage={setPage} />
      <div class="row">
        <button class="danger" onClick={onDelete}>
          {t('Delete the blog')}
        </button>
      </div>
    </Section>
  )
}

export function BlogSettings({ api }: { api: Api }): VNode {
  const blogs = new Blogs(api)
  const { answer, problem, after } = useAnswer(() => blogs.list())
  const [question, setQuestion] = useState<Question>()
  function askToDelete({ id, name }: Blog): void {
    setQuestion({
      title: t('Delete “{name}”?', { name }),
      consequence: t('All its posts go with it. Your notes stay as they are.'),
      verb: t('Delete'),
      onConfirm: () => void after(() => blogs.remove(id)),
    })
  }
  return (
    <>
      <section class="stack">
        <p class="notice warning">{t(answer?.enabled === false ? SWITCHED_OFF : NOT_ENCRYPTED)}</p>
        <Problem text={problem} />
        {answer?.enabled && (
          <div class="row">
            <Action
              verb={answer.blogs.length === 0 ? t('Make a blog') : t('Make another blog')}
              run={() => after(() => blogs.create())}
            />
          </div>
        )}
      </section>
      {answer?.blogs.map((blog) => (
        <OneBlog key={blog.id} {...{ blogs, blog }} onChanged={() => after()} onDelete={() => askToDelete(blog)} />
      ))}
      {question && <ConfirmDialog question={question} onClose={() => setQuestion(undefined)} />}
    </>
  )
}
