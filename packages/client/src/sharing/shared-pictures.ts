import { ApiError } from '../account/api'
import type { PlainItem } from '../content/content'
import { sodium, toBase64 } from '../encryption/sodium'
import type { Publication, SharedPicture } from './publication'
import { PADDED_SIZES } from './sealed-copy'

const BYTES_PER_CHARACTER_OF_BASE64 = 3 / 4
const SPARE_BYTES = 1024

/** Resolves to a picture of at most that size, or to nothing. Rejects if a later attempt may do better. */
export type PictureReader = (file: PlainItem, maxBytes: number) => Promise<Uint8Array | undefined>

function ifMissing(error: unknown): undefined {
  if (error instanceof ApiError && [400, 404].includes(error.status)) return undefined
  throw error
}

/** The pictures share the room that the text leaves. One that does not fit stays out, and the page says so. */
export async function withPictureData(
  publication: Publication,
  items: ReadonlyMap<string, PlainItem>,
  read: PictureReader,
  maxBytes = Math.max(...PADDED_SIZES),
): Promise<Publication> {
  const wanted = publication.pictures?.flatMap(({ id }) => items.get(id) ?? []) ?? []
  if (wanted.length === 0) return publication
  const textBytes = sodium.from_string(JSON.stringify(publication)).length
  let room = (maxBytes - textBytes - SPARE_BYTES) * BYTES_PER_CHARACTER_OF_BASE64
  const pictures: SharedPicture[] = []
  // The small ones first, so that the large ones get what those do not need.
  wanted.sort((a, b) => Number(a.content.decryptedSize) - Number(b.content.decryptedSize))
  for (const [index, file] of wanted.entries()) {
    const share = Math.floor(room / (wanted.length - index)) - 2
    const bytes = share > 0 ? await read(file, share).catch(ifMissing) : undefined
    if (bytes === undefined || bytes.length > share) continue
    room -= bytes.length + 2
    pictures.push({ id: file.uuid, data: toBase64(bytes) })
  }
  return { ...publication, pictures }
}
