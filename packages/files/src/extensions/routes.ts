import { route, type Context, type Route } from '@notewarden/platform'
import { extensionListSchema, manifestSchema, storableText } from '@notewarden/protocol'
import { z } from 'zod'
import { listExtensions, requireExtension, toManifest } from './extension-store'

export const identifierParams = z.object({ identifier: storableText(200) })

export function extensionRoutes({ database }: Context): Route[] {
  return [
    route({
      method: 'GET',
      path: '/extensions',
      summary: 'Show the hosted editors and themes, each with the address to paste into an app',
      access: 'public',
      rawAnswer: { status: 200, type: 'text/html' },
      handle: async ({ visit }) =>
        (await import('./list-page')).listPage(await listExtensions(database, visit.publicUrl)),
    }),
    route({
      method: 'GET',
      path: '/v1/extensions',
      summary: 'List the hosted editors and themes',
      access: 'public',
      answer: extensionListSchema,
      handle: async ({ visit }) => ({ extensions: await listExtensions(database, visit.publicUrl) }),
    }),
    route({
      method: 'GET',
      path: '/extensions/:identifier/manifest.json',
      summary: 'Describe an extension to an app that installs or updates it',
      access: 'public',
      params: identifierParams,
      answer: manifestSchema,
      handle: async ({ params, visit }) =>
        toManifest(await requireExtension(database, params.identifier), visit.publicUrl),
    }),
    route({
      method: 'GET',
      path: '/extensions/:identifier/*path',
      summary: "Fetch one of an extension's files, sandboxed, or all of them as IDENTIFIER.zip",
      access: 'public',
      params: identifierParams.extend({ path: z.array(storableText(1000)) }),
      rawAnswer: { status: 200, type: '*/*' },
      async handle({ params, headers }) {
        const row = await requireExtension(database, params.identifier)
        return (await import('./send-file')).answerWithFile(database, row, params.path.join('/'), headers)
      },
    }),
  ]
}
