import { OperatorError, bytesAboveReserve, type Settings } from '@notewarden/platform'
import { backupFolder } from './folder'

const CHECK_EVERY_BYTES = 8 * 1024 * 1024

/** Passes bytes on for as long as the disk has room for them above its reserve. */
export async function* withinReserve(settings: Settings, bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let bytesUntilNextCheck = 0
  for await (const piece of bytes) {
    if (piece.length > bytesUntilNextCheck) {
      bytesUntilNextCheck = Math.min(
        await bytesAboveReserve(backupFolder(settings), settings),
        piece.length + CHECK_EVERY_BYTES,
      )
    }
    if (piece.length > bytesUntilNextCheck) {
      throw new OperatorError(
        'The disk has no room for a snapshot above its reserve. Free some space, or set BACKUP_DIR to another disk.',
      )
    }
    bytesUntilNextCheck -= piece.length
    yield piece
  }
}
