// For the pages that the server writes itself. They have no script, and whatever is put into them stays text.
import { createHash } from 'node:crypto'

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }
/** XML has no way to write these at all. */
const UNWRITABLE = /[^\t\n\r\x20-\ufffd\u{10000}-\u{10ffff}]/gu

/** Text that is HTML or XML already. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[]

function write(part: Part): string {
  if (part instanceof Markup) return part.text
  if (part === false || part === undefined) return ''
  if (typeof part === 'object') return part.map(write).join('')
  return String(part)
    .replace(UNWRITABLE, '')
    .replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? '')
}

export function markup(texts: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(texts.map((text, index) => text + write(parts[index])).join(''))
}

/** The content security policy of a page whose one `<style>` holds this. */
export function policyOfPlainPage(style: string, formAction: "'self'" | "'none'" = "'none'"): string {
  const hash = createHash('sha256').update(style).digest('base64')
  return `default-src 'none'; style-src 'sha256-${hash}'; form-action ${formAction}; base-uri 'none'; frame-ancestors 'none'`
}
