import { z } from 'zod'
import type { FileName } from '../catalogue/file-store'

export const operationSchema = z.enum(['read', 'write', 'delete'])
export type Operation = z.infer<typeof operationSchema> | 'move'

export interface Permit extends FileName {
  operation: Operation
  /** The space that a move ends in. */
  targetUuid?: string
}

/** What a valet token holds. It says nothing of quota or membership: those are looked up when it is used. */
export interface Grant extends Permit {
  /** Bytes of plaintext, for a write. */
  declaredSize: number
  jti: string
  exp: number
  userUuid: string
  sessionUuid: string
}
