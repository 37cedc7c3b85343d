import { createHash, randomUUID } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { BadRequest, TooLarge, bodyOf, countStreamed, isDiskFull, nowMicros } from '@notewarden/platform'
import type { HttpError, Reader, RequestBudget } from '@notewarden/platform'
import { findPart, partEntity, partKey, type PartRow } from '../catalogue/file-store'
import type { FilesContext } from '../context'
import { checkDisk, checkQuota, diskIsFull, lockQuota, quotaRefusal } from '../quota/quota'
import type { Arrival } from '../transfers/transfers'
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
    countStreamed(piece)
    yield piece
  }
  part.sha256 = digest.digest('hex')
  if (part.size === 0) throw new BadRequest('The chunk is empty.')
}

/** Resolves to the part that this one replaces. */
function recordPart(context: FilesContext, grant: Grant, part: PartRow): Promise<PartRow | undefined> {
  return context.database.transaction(async (transaction) => {
    await lockQuota(context, transaction, grant.space_uuid)
    const slot = await findSlot(transaction, grant, part.number)
    const refusal = slot.upload.uuid === part.file_uuid ? judgeSize(part.size, slot, grant) : noUpload()
    if (refusal !== undefined) throw refusal
    const size = slot.otherBytes + part.size
    await checkQuota(context, transaction, grant, size, slot.chunks)
    await transaction.insert(partEntity, [part], 'replace')
    await transaction.insert(
      uploadEntity,
      [{ ...slot.upload, size, chunks: slot.chunks, updated_at: nowMicros() }],
      'replace',
    )
    return slot.earlier
  })
}

/** Chunks on their way take room too. One that would not fit beside the earlier ones waits to see what becomes of them. */
async function awaitRoom(context: FilesContext, slot: Slot, bytes: number, earlier: readonly Arrival[]): Promise<void> {
  const size = earlier.reduce((sum, arrival) => sum + arrival.bytes, slot.otherBytes + bytes)
  if ((await quotaRefusal(context, context.database, { ...slot.upload, size, chunks: slot.chunks })) === undefined) {
    return
  }
  await Promise.all(earlier.map(({ isOver }) => isOver))
  await checkQuota(context, context.database, slot.upload, slot.otherBytes + bytes, slot.chunks)
}

/** A store that gathers bytes in memory gets them only once they are all here, however slow their sender is. */
async function put(
  { store, transfers }: FilesContext,
  { userUuid }: Grant,
  key: string,
  bytes: AsyncIterable<Buffer>,
  budget: RequestBudget,
): Promise<void> {
  if (!store.gathersInMemory) return store.put(key, bytes)
  const spool = await budget.receive(bytes, userUuid)
  await transfers.whileInMemory(userUuid, () => store.put(key, spool.read())).finally(() => spool.discard())
}

/** The bytes count once their row is committed. */
export async function receiveChunk(
  context: FilesContext,
  grant: Grant,
  number: number,
  { stream, budget }: { stream: IncomingMessage; budget: RequestBudget },
): Promise<void> {
  const { store, database, transfers } = context
  const slot = await findSlot(database, grant, number)
  const announced = Number(stream.headers['content-length'] ?? 0)
  const refusal = judgeSize(announced, slot, grant)
  if (refusal !== undefined) throw refusal
  const expected = announced || Math.min(grant.declaredSize - slot.otherBytes, MAX_CHUNK_BYTES)
  await checkDisk(context, expected)

  await transfers.chunk(grant.userUuid, expected, async (earlier) => {
    await awaitRoom(context, slot, expected, earlier)
    const part = { file_uuid: slot.upload.uuid, number, uuid: randomUUID(), size: 0 }
    const bytes = measure(bodyOf(stream), part, (size) => judgeSize(size, slot, grant))
    try {
      await put(context, grant, partKey(part), bytes, budget)
      const replaced = await recordPart(context, grant, part)
      if (replaced !== undefined) await store.remove(partKey(replaced))
    } catch (error) {
      // After any other failure the commit may have gone through, and the part must stay.
      if (error instanceof BadRequest) await store.remove(partKey(part))
      throw isDiskFull(error) ? diskIsFull() : error
    }
  })
}
