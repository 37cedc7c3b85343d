import { RawAnswer, route, sendText, type Route } from '@notewarden/platform'
import type { Backend } from '../backend'

/** Adds the route that describes the given ones, itself, and those of every service. */
export function withDescription(backend: Backend, ownRoutes: readonly Route[]): Route[] {
  let rendered: Promise<string> | undefined

  async function render(): Promise<string> {
    try {
      const { buildDocument } = await import('./document')
      return JSON.stringify(await buildDocument(backend, routes))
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
        const text = await rendered
        return new RawAnswer((response) => sendText(response, 200, 'application/json', text))
      },
    }),
  ]
  return routes
}
