import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { cleanUpLater, eventually, freePort, startServer } from '@notewarden/testing'
import { openApp, openBrowser, registerInApp } from '@notewarden/testing/dist/web-app'

it('works when it is opened without the slash of a sub-path that the proxy strips', async () => {
  const port = await freePort()
  const address = `http://localhost:${port}/notes`
  const server = await startServer({ PUBLIC_URL: address, PROXY_STRIPS_PATH: 'true' })
  const proxy = createServer((incoming, response) => {
    const { url, method, headers } = incoming
    if (!url.startsWith('/notes')) return response.writeHead(404).end()
    const pass = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    const onward = request(server.url + url.replace(/^\/notes\/?/, '/'), { method, headers }, pass)
    incoming.pipe(onward.on('error', () => response.destroy()))
  })
  await once(proxy.listen(port, '127.0.0.1'), 'listening')
  cleanUpLater(() => proxy.close().closeAllConnections())

  const page = await openApp(await openBrowser(), server, address)
  await registerInApp(page, 'pat@example.com', 'a long made-up password')
  expect(page.url()).toBe(`${address}/`)
  const scope = `navigator.serviceWorker.getRegistration().then((found) => found?.active && found.scope)`
  await eventually(async () => expect(await page.evaluate(scope)).toBe(`${address}/`), 30)
  expect(page.complaints).toEqual([])
})
