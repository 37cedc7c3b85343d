import { RawAnswer, route, sendShared, type Route } from '@notewarden/platform'
import type { Backend } from '../backend'

/** Adds the route that describes the given ones, itself, and those of every service. */
export function withDescription(backend: Backend, ownRoutes: readonly Route[]): Route[] {
  let rendered: Promise<Buffer> | undefined

  async function render(): Promise<Buffer> {
    try {
      const { buildDocument } = await import('./document')
      return Buffer.from(JSON.stringify(await buildDocument(backend, routes)))
    } catch (error) {
      rendered = undefined
      throw error
    }
  }

  const routes: Route[] = [
    ...ownRoutes,
    route({
      method: 'GET',
      path: '/openapi.json',
      summary: 'Describe every route in OpenAPI 3.1',
      access: 'public',
      rawAnswer: { status: 200, type: 'application/json' },
      async handle() {
        rendered ??= render()
        const bytes = await rendered
        return new RawAnswer((response) => sendShared(response, 'application/json; charset=utf-8', bytes))
      },
    }),
  ]
  return routes
}
