import { BadRequest, RawAnswer, route, type Route } from '@notewarden/platform'
import { findFile } from '../catalogue/file-store'
import type { FilesContext } from '../context'
import { tokenFieldSchema, type Valet } from '../valet/valet'
import { sendRange } from './download'
import { parseRange } from './range'

export function downloadRoutes(context: FilesContext, valet: Valet, base: string): Route[] {
  return [
    route({
      method: 'GET',
      path: base,
      summary: 'Download the part of a file that Range and x-chunk-size name',
      access: 'valet',
      bare: true,
      headers: { Range: 'One range, such as bytes=0-', 'x-chunk-size': 'The most bytes to send' },
      rawAnswer: { status: 206, type: 'application/octet-stream' },
      query: tokenFieldSchema,
      body: tokenFieldSchema,
      async handle(request) {
        const file = await findFile(context.database, await valet.admit(request, 'read'))
        if (file === undefined) throw new BadRequest('There is no such file.')
        const range = parseRange(request.headers.range, request.headers['x-chunk-size']?.toString(), file.size)
        return new RawAnswer((response) => sendRange(context, file, range, response))
      },
    }),
  ]
}
