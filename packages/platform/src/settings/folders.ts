import { join } from 'node:path'
import type { Settings } from './declarations'

export function uploadsFolder({ FILE_UPLOAD_PATH, DATA_DIR }: Settings): string {
  return FILE_UPLOAD_PATH ?? join(DATA_DIR, 'uploads')
}
