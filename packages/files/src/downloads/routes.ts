import type { ServerResponse } from 'node:http'
import { BadRequest, RawAnswer, route, type Route } from '@notewarden/platform'
import { findFile } from '../catalogue/file-store'
import type { FilesContext } from '../context'
import { tokenFieldSchema, type Valet } from '../valet/valet'
import { sendRange } from './download'
import { parseRange, type ByteRange } from './range'
import { nextChunk } from './sequence'

export function downloadRoutes(context: FilesContext, valet: Valet, base: string): Route[] {
  return [
    route({
      method: 'GET',
      path: base,
      summary: 'Download the part of a file that Range and x-chunk-size name',
      access: 'valet',
      bare: true,
      headers: {
        Range: "One range, such as bytes=0-. Without it, the bytes after this token's last ones",
        'x-chunk-size': 'The most bytes to send',
      },
      rawAnswer: { status: 206, type: 'application/octet-stream' },
      query: tokenFieldSchema,
      body: tokenFieldSchema,
      async handle(request) {
        const grant = await valet.admit(request, 'read')
        const file = await findFile(context.database, grant)
        if (file === undefined) throw new BadRequest('There is no such file.')
        const chunkSize = request.headers['x-chunk-size']?.toString()
        const send = (range: ByteRange, response: ServerResponse): Promise<void> =>
          context.transfers.download(grant.userUuid, () => sendRange(context, file, range, response))
        if (request.headers.range !== undefined || !chunkSize) {
          const range = parseRange(request.headers.range, chunkSize, file.size)
          return new RawAnswer((response) => send(range, response))
        }
        const { range, undo } = await nextChunk(context, grant, chunkSize, file.size)
        return new RawAnswer(async (response) => {
          await send(range, response).finally(() => response.writableEnded || undo())
        })
      },
    }),
  ]
}
