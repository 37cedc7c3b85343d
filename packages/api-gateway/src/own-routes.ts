import { RawAnswer, Unavailable, route, sendText, type Route } from '@notewarden/platform'
import { healthSchema } from '@notewarden/protocol'
import type { Backend } from './backend'

const WELCOME_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Notewarden</title>
<h1>Notewarden is running</h1>
<p>In a Standard Notes app, enter this page's address as the custom sync server.</p>
</html>
`

const HEALTH_TIMEOUT_MILLISECONDS = 3000

async function checkHealthInTime(check: () => Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  const deadline = new Promise((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error('no answer in time')), HEALTH_TIMEOUT_MILLISECONDS)
  })
  try {
    await Promise.race([check(), deadline])
  } catch (error) {
    throw error instanceof Unavailable
      ? error
      : new Unavailable('The server is not healthy. Its log has the cause.', error)
  } finally {
    clearTimeout(timer)
  }
}

export function gatewayRoutes(backend: Backend): Route[] {
  return [
    route({
      method: 'GET',
      path: '/healthcheck',
      summary: 'Answer 200 only when everything that requests depend on does',
      rawAnswer: { status: 200, type: 'text/plain' },
      access: 'public',
      async handle() {
        await checkHealthInTime(backend.checkHealth)
        return new RawAnswer((response) => sendText(response, 200, 'text/plain', 'OK'))
      },
    }),
    route({
      method: 'GET',
      path: '/admin/api/health',
      summary: 'Say which of the parts that answer requests are healthy',
      access: 'admin',
      answer: healthSchema,
      async handle() {
        const parts = Object.entries(backend.partChecks ?? { database: backend.checkHealth }).map(([name, check]) =>
          checkHealthInTime(check).then(
            () => ({ name, healthy: true }),
            ({ message }: Error) => ({ name, healthy: false, problem: message }),
          ),
        )
        const own = { name: backend.partChecks ? 'api-gateway' : 'server', healthy: true }
        return { parts: [own, ...(await Promise.all(parts))] }
      },
    }),
    route({
      method: 'GET',
      path: '/',
      summary: 'Show the notes app or, with WEB_APP=false, a page that says what to do with this address',
      rawAnswer: { status: 200, type: 'text/html' },
      access: 'public',
      handle: async () => new RawAnswer((response) => sendText(response, 200, 'text/html', WELCOME_PAGE)),
    }),
  ]
}
