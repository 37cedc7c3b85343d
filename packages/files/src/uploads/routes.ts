import { BadRequest, route, type Route } from '@notewarden/platform'
import { successSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { FilesContext } from '../context'
import { tokenFieldSchema, type Valet } from '../valet/valet'
import { MAX_CHUNKS, receiveChunk } from './chunks'
import { abandonWithoutRoom, closeUpload, openUpload } from './uploads'

const doneSchema = successSchema.extend({ message: z.string() })

function chunkNumber(header: unknown): number {
  const number = typeof header === 'string' && /^\d+$/.test(header) ? Number(header) : 0
  if (number < 1 || number > MAX_CHUNKS) throw new BadRequest(`x-chunk-id must be a number from 1 to ${MAX_CHUNKS}.`)
  return number
}

export function uploadRoutes(context: FilesContext, valet: Valet, base: string): Route[] {
  const common = { method: 'POST', access: 'valet', bare: true, query: tokenFieldSchema } as const
  return [
    route({
      ...common,
      path: `${base}/upload/create-session`,
      summary: 'Begin an upload',
      body: tokenFieldSchema,
      answer: successSchema.extend({ uploadId: z.string() }),
      handle: async (request) => ({
        success: true as const,
        uploadId: await openUpload(context, await valet.admit(request, 'write')),
      }),
    }),
    route({
      ...common,
      path: `${base}/upload/chunk`,
      summary: 'Send the chunk that x-chunk-id numbers, as raw bytes',
      headers: { 'x-chunk-id': "The chunk's number, from 1" },
      rawBody: 'application/octet-stream',
      answer: doneSchema,
      async handle(request) {
        const grant = await valet.admit(request, 'write')
        const number = chunkNumber(request.headers['x-chunk-id'])
        await abandonWithoutRoom(context, grant, receiveChunk(context, grant, number, request))
        return { success: true as const, message: 'The chunk is stored.' }
      },
    }),
    route({
      ...common,
      path: `${base}/upload/close-session`,
      summary: 'Finish an upload; only now does the file exist',
      body: tokenFieldSchema,
      answer: doneSchema,
      async handle(request) {
        await closeUpload(context, await valet.admit(request, 'write'))
        return { success: true as const, message: 'The file is stored.' }
      },
    }),
  ]
}
