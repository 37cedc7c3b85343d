import { eventually } from '@notewarden/testing'
import { useApp } from '@notewarden/testing/dist/app-scene'
import { expectAccessible } from '@notewarden/testing/dist/web-app'

const RUN = 'window.ran=1'
const FAR = 'http://far.invalid'
const TEXT = [
  `<script>${RUN}</script><img src=x onerror="${RUN}"><iframe src="${FAR}"></iframe><style>*{color:red}</style>`,
  `<svg onload="${RUN}"><math><mi xlink:href="javascript:${RUN}">x</mi></math></svg><form action="${FAR}">`,
  `[a](javascript:${RUN}) [b](JaVaScRiPt&#58;${RUN}) [c](data:text/html,x) <javascript:${RUN}> [d](//far.invalid) [e][r]`,
  `![far](${FAR}/a.png) ![x" onerror="${RUN}](attachment:x) ![y](data:image/png;base64,AAAA) ![z](/healthcheck)`,
  `[[<img src=x onerror="${RUN}">|"><b>]] and a note[^"><img/src=x>]`,
  `$\\href{javascript:${RUN}}{x}$ $\\includegraphics{${FAR}/b.png}$ $\\htmlStyle{position:fixed}{x}$ $\\url{${FAR}}$`,
  `$\\def\\a{\\a\\a}\\a$ $\\rule{9999em}{9999em}$ $\\color{red;background:url(${FAR})}x$ $\\text{<img src=x>}$`,
  `\`\`\`"><img src=x onerror="${RUN}">\n</code><script>${RUN}</script>\n\`\`\``,
  `[r]: javascript:${RUN}`,
  `[^"><img/src=x>]: <script>${RUN}</script>`,
  'End\n',
].join('\n\n')
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30" onload="${RUN}"><script>${RUN}</script>
  <image href="${FAR}/c.png" width="9" height="9"/><rect width="20" height="20"/></svg>`

const app = useApp({}, { viewport: { width: 1280, height: 2000 } })

/** The drawing is the one picture, and it has become pixels. */
async function expectInert(page, within) {
  await eventually(async () => expect(await within.locator('.maths, .maths-error').count()).toBe(8))
  await eventually(async () =>
    expect(await within.locator('img[src]').evaluateAll((all) => all.map((img) => img.naturalWidth))).toEqual([80]),
  )
  expect(await within.locator('script, iframe, style, form, b, [onerror], [onload]').count()).toBe(0)
  const addresses = await within.locator('[href]').evaluateAll((all) => all.map((link) => link.getAttribute('href')))
  expect(addresses.filter((address) => !address.startsWith(FAR))).toEqual([])
  expect(await within.innerText()).toContain(`<script>${RUN}</script>`)
  expect(await page.evaluate('window.ran')).toBeUndefined()
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(1280)
  expect(page.complaints).toEqual([])

  const opened = await page.context().newPage()
  await opened.goto(await within.locator('img[src]').getAttribute('src')).catch(() => undefined)
  expect(await opened.evaluate('[window.ran, document.querySelector("svg, script")]')).toEqual([undefined, null])
  await opened.close()
}

it('has a policy that allows no inline code and no other origin', async () => {
  for (const path of ['/', '/share']) {
    const { headers } = await fetch(app.server.url + path)
    expect(headers.get('content-security-policy').split('; ').sort()).toEqual([
      "base-uri 'none'",
      "connect-src 'self'",
      "default-src 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
      "frame-src 'self'",
      "img-src 'self' blob:",
      "manifest-src 'self'",
      "script-src 'self' 'wasm-unsafe-eval'",
      "style-src 'self'",
      "worker-src 'self'",
    ])
  }
})

it('keeps Markdown, HTML, SVG and maths inert in the editor, the preview and a link', async () => {
  await app.arrive({ text: TEXT })
  await app.text.press('Control+End')
  await app.transfer('paste', { files: [{ name: 'drawing.svg', type: 'image/svg+xml', bytes: Buffer.from(SVG) }] })
  await app.button('Preview drawing.svg').waitFor()
  await expectInert(app.page, app.text)
  expect(await app.text.locator('.cm-link[title]').evaluateAll((all) => all.map(({ title }) => title))).toEqual([
    `${FAR}/a.png`,
  ])

  await app.button('Preview').click()
  await expectInert(app.page, app.page.getByRole('article', { name: 'Preview' }))
  await expectAccessible(app.page)

  await app.button('Share').click()
  await app.button('Create link').click()
  const reader = await app.openProfile(await app.page.getByRole('textbox', { name: 'Link', exact: true }).inputValue())
  await expectInert(reader, reader.getByRole('main'))
  await expectAccessible(reader)
  await app.button('Close').click()
})

it.each([
  ['brackets', '['.repeat(100_000)],
  ['quotes', `${'> '.repeat(5000)}x`],
  ['stars', '*a '.repeat(50_000)],
  ['dollars', '$a$ '.repeat(3000)],
  ['lists', Array.from({ length: 400 }, (_, depth) => `${'  '.repeat(depth)}- x`).join('\n')],
  ['cells', `${'|a'.repeat(3000)}\n${'|-'.repeat(3000)}\n${'|\n'.repeat(300)}`],
])('edits and previews a text of very many %s', async (title, text) => {
  const uuid = await app.arrive({ title, text })
  await app.text.press('Control+End')
  await app.page.keyboard.type('!')
  await app.untilText(uuid, `${text}!`)
  await app.button('Preview').click()
  await app.page.locator('.note-preview .markdown > *').first().waitFor({ state: 'attached' })
})
