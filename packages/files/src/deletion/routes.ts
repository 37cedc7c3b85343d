import { route, type Route } from '@notewarden/platform'
import { successSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { FilesContext } from '../context'
import { tokenFieldSchema, type Valet } from '../valet/valet'
import { deleteFile } from '../removal/removal'

export function removalRoutes(context: FilesContext, valet: Valet, base: string): Route[] {
  return [
    route({
      method: 'DELETE',
      path: base,
      summary: 'Delete a file; succeeds also when it is gone already',
      access: 'valet',
      bare: true,
      query: tokenFieldSchema,
      body: tokenFieldSchema,
      answer: successSchema.extend({ message: z.string() }),
      async handle(request) {
        await deleteFile(context, await valet.admit(request, 'delete'))
        return { success: true as const, message: 'The file is deleted.' }
      },
    }),
  ]
}
