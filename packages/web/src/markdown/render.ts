import { FOLLOWABLE, EMBEDDED, attachmentAt, parseNoteLink, type NoteLink } from '@notewarden/client'
import DOMPurify from 'dompurify'
import { element } from '../base/elements'
import { t } from '../text/translate'
import { codeLanguages, maths } from './on-demand'
import { parser } from './parser'
import { showEmbedded, showPicture, type PictureSource } from './pictures'
import './code-colours.css'
import './markdown.css'

const ALLOWED_TAGS = [
  ...'blockquote h1 h2 h3 h4 h5 h6 hr li ol p pre section table tbody td th thead tr ul'.split(' '),
  ...'a br code em mark s span strong sub sup u'.split(' '),
]
const ALLOWED_ATTR = ['href', 'title', 'start', 'align', 'class', 'id']
const WITH_OWN_DIRECTION = 'p, ul, ol, table, blockquote, h1, h2, h3, h4, h5, h6'

export interface Surroundings {
  pictures: PictureSource
  /** Without `open`, the link is only its label. */
  noteLink: (link: NoteLink) => { label: string; open?: () => void }
  /** Without it, a link to an attachment is only its label. */
  openFile?: (uuid: string) => void
}

export interface Rendered {
  fragment: DocumentFragment
  /** Resolves when the pictures, formulas and colours that can be had are in place. */
  complete: Promise<unknown>
}

function all(root: ParentNode, selector: string): HTMLElement[] {
  return Array.from(root.querySelectorAll<HTMLElement>(selector))
}

/** No link, because the part of the address after `#` is a share link's key. */
function jumpButton(link: HTMLElement, root: ParentNode): HTMLElement {
  const id = link.getAttribute('href')?.slice(1)
  const target = all(root, '[id]').find((candidate) => candidate.id === id)
  const isBack = link.classList.contains('footnote-backref')
  function onclick(): void {
    target?.scrollIntoView({ block: 'center' })
    target?.querySelector('button')?.focus({ preventScroll: true })
  }
  if (link.id && link.parentElement) link.parentElement.id = link.id
  return element(
    'button',
    { className: 'inline', ariaLabel: isBack ? t('Back to the text') : null, onclick },
    link.textContent,
  )
}

function settleLinks(fragment: DocumentFragment, { openFile }: Surroundings): void {
  for (const link of all(fragment, '.footnote-ref a, a.footnote-backref')) link.replaceWith(jumpButton(link, fragment))
  for (const link of all(fragment, 'a')) {
    const file = attachmentAt(link.title)
    if (file !== undefined && openFile !== undefined) {
      link.replaceWith(
        element('button', { className: 'inline', onclick: () => openFile(file) }, ...Array.from(link.childNodes)),
      )
    } else if (FOLLOWABLE.test(link.getAttribute('href') ?? '')) {
      Object.assign(link, { target: '_blank', rel: 'noopener noreferrer' })
    } else link.replaceWith(...Array.from(link.childNodes))
  }
}

async function fillPicture(span: HTMLElement, pictures: PictureSource): Promise<void> {
  const { title: address, textContent: name } = span
  span.removeAttribute('title')
  const uuid = attachmentAt(address)
  if (uuid !== undefined) return showPicture(span, uuid, name, pictures)
  if (EMBEDDED.test(address)) return showEmbedded(span, address, name)
  // Loading it would tell its host who reads the note, and when.
  const label = name || t('Picture')
  span.replaceWith(span.closest('a') ? label : element('a', { href: address, className: 'outside-picture' }, label))
}

function fillNoteLink(span: HTMLElement, { noteLink }: Surroundings): void {
  const { label, open } = noteLink(parseNoteLink(span.textContent))
  span.replaceWith(open ? element('button', { className: 'inline', onclick: open }, label) : label)
}

async function fillFormula(span: HTMLElement): Promise<void> {
  const { typeset } = maths.value ?? (await maths.load())
  span.replaceWith(typeset(span.textContent, span.classList.contains('display'), document))
}

async function colourCode(block: HTMLElement): Promise<void> {
  const { colour } = codeLanguages.value ?? (await codeLanguages.load())
  colour(block, block.className.replace('language-', ''))
}

/** HTML in the text stays text, but for four tags of style, and nothing in the result loads from outside. Show it inside the class `markdown`. */
export function renderMarkdown(text: string, surroundings: Surroundings): Rendered {
  const sanitised = DOMPurify.sanitize(parser.render(text), { ALLOWED_TAGS, ALLOWED_ATTR, RETURN_DOM_FRAGMENT: true })
  const fragment = document.adoptNode(sanitised ?? new DocumentFragment())
  const filling = [
    ...all(fragment, 'span.picture').map((span) => fillPicture(span, surroundings.pictures)),
    ...all(fragment, 'span.formula').map(fillFormula),
    ...all(fragment, 'pre > code[class]').map(colourCode),
  ]
  settleLinks(fragment, surroundings)
  for (const span of all(fragment, 'span.note-link')) fillNoteLink(span, surroundings)
  // A block that sets a direction is passed over when its parent looks for one, so only the outermost do.
  for (const block of all(fragment, WITH_OWN_DIRECTION)) if (!block.parentElement?.closest('[dir]')) block.dir = 'auto'
  // What can scroll must be within reach of the keyboard.
  for (const block of all(fragment, 'pre, table')) block.tabIndex = 0
  return { fragment, complete: Promise.allSettled(filling) }
}
