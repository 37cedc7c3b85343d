import { BytesAnswer, Markup, markup, policyOfPlainPage, toIsoMillis, toMillis } from '@notewarden/platform'

const STYLE = `
:root { color-scheme: light dark; --page: #fdfcfa; --text: #1f2423; --muted: #5b6765; --accent: #0b6e5b; --line: #e2e3df;
  --tint: #f3f2ee; --danger: #b3261e }
@media (prefers-color-scheme: dark) {
  :root { --page: #141918; --text: #e4eae8; --muted: #9badab; --accent: #55cdb1; --line: #2c3837; --tint: #1d2423; --danger: #ff9c94 }
}
* { box-sizing: border-box }
body { max-width: 42rem; margin: 0 auto; padding: clamp(1.5rem, 7vw, 4rem) 1.25rem 4rem; background: var(--page); color: var(--text);
  font: 1.15rem/1.65 Charter, 'Iowan Old Style', Georgia, 'Noto Serif', serif; overflow-wrap: break-word }
h1, h2, h3, h4, h5, h6, time, nav, form, table, .quiet { font-family: system-ui, sans-serif }
h1, h2, h3 { margin: 1.8em 0 .5em; line-height: 1.2; letter-spacing: -.015em }
header { margin-bottom: 2.2rem }
header h1 { margin: 0 0 .5rem; font-size: clamp(1.8rem, 6vw, 2.4rem) }
header p { margin: 0; color: var(--muted); white-space: pre-line }
a[href] { color: var(--accent); text-underline-offset: .15em }
time, nav, .quiet { color: var(--muted); font-size: .9rem }
nav { display: flex; flex-wrap: wrap; gap: 1.5rem }
body > nav { margin-bottom: 2.5rem; font-weight: 600 }
body > nav a, .entry h2 a { text-decoration: none }
footer { margin-top: 3rem; padding-top: 1rem; border-top: 1px solid var(--line) }
.entry { margin: 2rem 0 }
.entry h2 { margin: .1rem 0 .3rem; font-size: 1.3rem }
.entry h2 a:not(:hover) { color: inherit }
.entry p { margin: 0 }
img { max-width: 100%; height: auto; border-radius: .3rem }
code { padding: .1em .3em; border-radius: .25rem; background: var(--tint); font: .85em ui-monospace, 'DejaVu Sans Mono', monospace }
pre { padding: .9rem 1rem; border-radius: .4rem; background: var(--tint); line-height: 1.4; white-space: pre-wrap }
pre code { padding: 0 }
blockquote { margin: 1.2em 0; padding-inline-start: 1.1rem; border-inline-start: 3px solid var(--accent); color: var(--muted) }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: .95rem }
th, td { padding: .4rem .8rem; border-bottom: 1px solid var(--line) }
th:not([align]) { text-align: start }
hr { margin: 2.2rem 0; border: 0; border-top: 1px solid var(--line) }
.task { list-style: none }
.footnotes { font-size: .95rem }
form { font-size: 1rem }
label { display: block; margin: 1rem 0 }
input:not([type]), textarea, button { padding: .55rem .8rem; border: 1px solid var(--muted); border-radius: .4rem; background: none;
  color: inherit; font: inherit }
input:not([type]), textarea { display: block; width: 100% }
button { cursor: pointer }
.line { display: flex; align-items: center; justify-content: space-between; gap: 1rem; padding: .6rem 0;
  border-bottom: 1px solid var(--line) }
.line span { min-width: 0 }
[role=status], [role=alert] { padding: .6rem 1rem; border-radius: .4rem; background: var(--tint) }
[role=alert] { color: var(--danger) }
`
const POLICY = `${policyOfPlainPage(STYLE, "'self'")}; img-src https: data:`

export const PAGE_HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Content-Security-Policy': POLICY,
  // A private address, or an author's secret, must not travel to a linked site.
  'Referrer-Policy': 'no-referrer',
}
export const NOT_FOR_SEARCH = { 'X-Robots-Tag': 'noindex' }

/** One format serves a whole page, since making it takes far longer than using it. */
export function daysIn(language: string): (micros: number) => Markup {
  const format = new Intl.DateTimeFormat([language, 'en'], { dateStyle: 'long', timeZone: 'UTC' })
  return (micros) => markup`<time datetime="${toIsoMillis(micros)}">${format.format(toMillis(micros))}</time>`
}

export function pageOf(language: string, title: string, body: Markup, head?: Markup): string {
  return markup`<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
${head}
<style>${new Markup(STYLE)}</style>
${body}
</html>
`.text
}

/** For one visitor alone. */
export function ownPage(status: number, title: string, body: Markup): BytesAnswer {
  const headers = { ...PAGE_HEADERS, ...NOT_FOR_SEARCH }
  return new BytesAnswer(Buffer.from(pageOf('en', title, markup`<main>${body}</main>`)), undefined, { status, headers })
}
