import { BytesAnswer, Markup, markup, policyOfPlainPage } from '@notewarden/platform'
import { EXTENSION_KINDS, describeReach, type HostedExtension } from '@notewarden/protocol'

const STYLE = `
:root { color-scheme: light dark; --muted: #566564; --line: #dde3e3; --page: #f4f6f6; --card: #fff; --text: #172221 }
@media (prefers-color-scheme: dark) {
  :root { --muted: #9badab; --line: #2c3837; --page: #101615; --card: #192120; --text: #e6eeed }
}
body { max-width: 44rem; margin: 0 auto; padding: 1.5rem 1rem; background: var(--page); color: var(--text);
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
section { margin: 1rem 0; padding: 1rem 1.25rem; border: 1px solid var(--line); border-radius: .75rem; background: var(--card) }
h2 { margin: 0; font-size: 1.1rem }
section p { margin: .25rem 0 .6rem }
small { color: var(--muted); font-size: .875rem }
code { display: block; padding: .5rem .7rem; border-radius: .4rem; background: var(--page); user-select: all }
`

function entryOf({ manifest, allowedHosts }: HostedExtension): Markup {
  const { name, version, area, description, latest_url } = manifest
  const reach = area === 'themes' ? '' : `, may contact ${describeReach(allowedHosts)}`
  return markup`<section>
<h2 dir="auto">${name}</h2>
<p><small>${EXTENSION_KINDS[area]}, version ${version}${reach}</small></p>
${description && markup`<p dir="auto">${description}</p>`}
<code>${latest_url}</code>
</section>`
}

export function listPage(extensions: readonly HostedExtension[]): BytesAnswer {
  const advice =
    extensions.length === 0
      ? 'This server hosts none yet.'
      : 'In a Standard Notes app, paste an address under Preferences, Plugins, Install Custom Plugin. In this server’s own app, open Settings, Extensions. An editor can read the notes that you open with it.'
  const page = markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Editors and themes</title>
<style>${new Markup(STYLE)}</style>
<main>
<h1>Editors and themes</h1>
<p>${advice}</p>
${extensions.map(entryOf)}
</main>
</html>
`
  const headers = { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': policyOfPlainPage(STYLE) }
  return new BytesAnswer(Buffer.from(page.text), undefined, { headers })
}
