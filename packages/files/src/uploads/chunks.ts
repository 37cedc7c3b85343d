import { createHash, randomUUID } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { BadRequest, TooLarge, bodyOf, isDiskFull, nowMicros, type HttpError, type Reader } from '@notewarden/platform'
import { findPart, partEntity, partKey, type PartRow } from '../catalogue/file-store'
import { lockSpaces } from '../catalogue/space-locks'
import type { FilesContext } from '../context'
import { checkDisk, checkQuota, diskIsFull } from '../quota/quota'
import type { Grant } from '../access/grant'
import { findUpload, uploadEntity, type UploadRow } from '../catalogue/upload-store'
import { noUpload } from './uploads'

export const MAX_CHUNKS = 100_000
const MAX_CHUNK_BYTES = 256 * 1024 * 1024

/** What encryption adds to each chunk. */
const CHUNK_OVERHEAD_BYTES = 17

/** An upload as it stands without one chunk, which may have been sent before. */
interface Slot {
  upload: UploadRow
  earlier: PartRow | undefined
  otherBytes: number
  chunks: number
}

async function findSlot(reader: Reader, grant: Grant, number: number): Promise<Slot> {
  const upload = await findUpload(reader, grant)
  if (upload === undefined) throw noUpload()
  const earlier = await findPart(reader, upload.uuid, number)
  return { upload, earlier, otherBytes: upload.size - (earlier?.size ?? 0), chunks: upload.chunks + (earlier ? 0 : 1) }
}

function judgeSize(size: number, { otherBytes, chunks }: Slot, { declaredSize }: Grant): HttpError | undefined {
  if (size > MAX_CHUNK_BYTES) return new TooLarge(MAX_CHUNK_BYTES)
  if (otherBytes + size <= declaredSize + chunks * CHUNK_OVERHEAD_BYTES) return undefined
  return new BadRequest(`The chunks are larger than the ${declaredSize} bytes that were declared.`)
}

/** Fills in the part's size and checksum. */
async function* measure(
  bytes: AsyncIterable<Buffer>,
  part: PartRow,
  judge: (size: number) => HttpError | undefined,
): AsyncGenerator<Buffer> {
  const digest = createHash('sha256')
  for await (const piece of bytes) {
    part.size += piece.length
    const refusal = judge(part.size)
    if (refusal !== undefined) throw refusal
    digest.update(piece)
    yield piece
  }
  part.sha256 = digest.digest('hex')
  if (part.size === 0) throw new BadRequest('The chunk is empty.')
}

/** Resolves to the part that this one replaces. */
function recordPart(context: FilesContext, grant: Grant, part: PartRow): Promise<PartRow | undefined> {
  return context.database.transaction(async (transaction) => {
    await lockSpaces(transaction, [grant.space_uuid])
    const slot = await findSlot(transaction, grant, part.number)
    const refusal = slot.upload.uuid === part.file_uuid ? judgeSize(part.size, slot, grant) : noUpload()
    if (refusal !== undefined) throw refusal
    const size = slot.otherBytes + part.size
    await checkQuota(context, transaction, grant, size)
    await transaction.insert(partEntity, [part], 'replace')
    await transaction.insert(
      uploadEntity,
      [{ ...slot.upload, size, chunks: slot.chunks, updated_at: nowMicros() }],
      'replace',
    )
    return slot.earlier
  })
}

/** The bytes go straight to the store, and count once their row is committed. */
export async function receiveChunk(
  context: FilesContext,
  grant: Grant,
  number: number,
  request: IncomingMessage,
): Promise<void> {
  const { store, database } = context
  const slot = await findSlot(database, grant, number)
  const announced = Number(request.headers['content-length'] ?? 0)
  const refusal = judgeSize(announced, slot, grant)
  if (refusal !== undefined) throw refusal
  await checkDisk(context, announced || Math.min(grant.declaredSize - slot.otherBytes, MAX_CHUNK_BYTES))

  const part = { file_uuid: slot.upload.uuid, number, uuid: randomUUID(), size: 0 }
  try {
    await store.put(
      partKey(part),
      measure(bodyOf(request), part, (size) => judgeSize(size, slot, grant)),
    )
    const replaced = await recordPart(context, grant, part)
    if (replaced !== undefined) await store.remove(partKey(replaced))
  } catch (error) {
    // After any other failure the commit may have gone through, and the part must stay.
    if (error instanceof BadRequest) await store.remove(partKey(part))
    throw isDiskFull(error) ? diskIsFull() : error
  }
}
