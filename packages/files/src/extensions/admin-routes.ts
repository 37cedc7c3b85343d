import { BadRequest, Lane, limitedBodyOf, route, type Context, type Route } from '@notewarden/platform'
import {
  EXTENSION_LIMITS,
  addedExtensionSchema,
  extensionListSchema,
  formatSize,
  hostedExtensionSchema,
} from '@notewarden/protocol'
import { z } from 'zod'
import { factsOf, listExtensions, requireExtension, toHosted } from './extension-store'
import { quoted } from './facts'
import { deleteIfUnused, markUnused } from './package-store'
import { toAllowedHost } from './policy'
import { identifierParams } from './routes'

export function extensionAdminRoutes(context: Context): Route[] {
  const { database, logger } = context
  const { zipBytes, allowedHosts } = EXTENSION_LIMITS
  const oneAtATime = new Lane(1)

  return [
    route({
      method: 'GET',
      path: '/admin/api/extensions',
      summary: 'List the hosted extensions',
      access: 'admin',
      answer: extensionListSchema,
      handle: async ({ visit }) => ({ extensions: await listExtensions(database, visit.publicUrl) }),
    }),
    route({
      method: 'POST',
      path: '/admin/api/extensions',
      summary: 'Host an extension, or a newer version of one',
      access: 'admin',
      query: z.object({
        name: z.string().max(255).default('').describe("The zip's name, for a package without an identifier"),
      }),
      rawBody: 'application/zip',
      answer: addedExtensionSchema,
      async handle({ query, stream, headers, budget, visit }) {
        if (Number(headers['content-length']) > zipBytes) {
          throw new BadRequest(`${quoted(query.name)} is larger than the limit of ${formatSize(zipBytes)}.`)
        }
        const zip = await budget.receive(limitedBodyOf(stream, zipBytes))
        try {
          await oneAtATime.enter('admin')
          const { row, replaced } = await import('./add-extension')
            .then(({ addExtension }) => addExtension(context, zip, query.name))
            .finally(() => oneAtATime.leave())
          const extension = toHosted(row, visit.publicUrl)
          logger.info(`The extension ${extension.manifest.identifier} is now at ${extension.manifest.version}.`)
          return { extension, replacedVersion: replaced ? factsOf(replaced).declared.version : null }
        } finally {
          await zip.discard()
        }
      },
    }),
    route({
      method: 'PUT',
      path: '/admin/api/extensions/:identifier/allowed-hosts',
      summary: 'Set the hosts that an extension may contact',
      access: 'admin',
      params: identifierParams,
      body: z.object({ hosts: z.array(z.string().max(300)).max(allowedHosts) }),
      answer: hostedExtensionSchema,
      handle({ params, body, visit }) {
        const hosts = JSON.stringify([...new Set(body.hosts.map(toAllowedHost))])
        return database.transaction(async (transaction) => {
          const row = await requireExtension(transaction, params.identifier, transaction.forUpdate)
          const statement = 'UPDATE extensions SET allowed_hosts = ? WHERE folded_identifier = ?'
          await transaction.run(statement, [hosts, row.folded_identifier])
          return toHosted({ ...row, allowed_hosts: hosts }, visit.publicUrl)
        })
      },
    }),
    route({
      method: 'DELETE',
      path: '/admin/api/extensions/:identifier',
      summary: 'Stop hosting an extension',
      access: 'admin',
      params: identifierParams,
      async handle({ params }) {
        const removed = await database.transaction(async (transaction) => {
          const row = await requireExtension(transaction, params.identifier, transaction.forUpdate)
          await transaction.run('DELETE FROM extensions WHERE folded_identifier = ?', [row.folded_identifier])
          await markUnused(transaction, row.package_uuid)
          return row
        })
        await deleteIfUnused(database, removed.package_uuid)
        logger.info(`The extension ${factsOf(removed).declared.identifier} is removed.`)
      },
    }),
  ]
}
