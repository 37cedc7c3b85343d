import type { Publication, SharedPage } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { renderMarkdown } from '../base/markdown'

function titleOf({ title }: { title: string }): string {
  return title || 'Untitled'
}

/** Takes the focus, as a new page would. */
function Heading({ text }: { text: string }): VNode {
  const heading = useRef<HTMLHeadingElement>(null)
  useLayoutEffect(() => {
    document.title = text
    scrollTo(0, 0)
    heading.current?.focus({ preventScroll: true })
  }, [text])
  return (
    <h1 ref={heading} tabIndex={-1}>
      {text}
    </h1>
  )
}

function Article({ page }: { page: SharedPage }): VNode {
  const body = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => body.current?.replaceChildren(renderMarkdown(page.text)), [page])
  return (
    <article>
      <Heading text={titleOf(page)} />
      <div ref={body} class="markdown" />
    </article>
  )
}

/** A site's page is named after the key, as in `#ID.KEY/SLUG`. */
export function Published({ publication }: { publication: Publication }): VNode {
  const [link, slug] = location.hash.split('/')
  const { kind, pages } = publication
  const page = kind === 'note' ? pages[0] : pages.find((candidate) => candidate.slug === slug)
  return (
    <div class="share-page">
      {kind === 'site' && page && (
        <nav aria-label="Site">
          <a href={link}>
            <span aria-hidden>← </span>
            {titleOf(publication)}
          </a>
        </nav>
      )}
      <main>
        {page ? (
          <Article key={page.slug} page={page} />
        ) : (
          <>
            <Heading text={titleOf(publication)} />
            {slug && <p class="notice warning">That page is no longer part of this site.</p>}
            {pages.length === 0 && <p>There are no pages yet.</p>}
            <ul class="share-index">
              {pages.map((entry) => (
                <li key={entry.slug}>
                  <a href={`${link}/${entry.slug}`}>{titleOf(entry)}</a>
                </li>
              ))}
            </ul>
          </>
        )}
      </main>
      <footer class="muted">
        Written by someone with an account on this server, and decrypted in your browser by Notewarden.
      </footer>
    </div>
  )
}
