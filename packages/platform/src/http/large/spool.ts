import { randomUUID } from 'node:crypto'
import { open, unlink, type FileHandle } from 'node:fs/promises'
import { join } from 'node:path'
import { SMALL_BYTES, type ProcessBudget } from './process-budget'

const BUFFER_OVERHEAD_BYTES = 256
const CHECK_RESERVE_EVERY_BYTES = 1024 * 1024
const READ_BYTES = 64 * 1024

/** Bytes on their way from or to a client: in memory while the budget has room, and then in a file without a name. */
export class Spool {
  length = 0
  private parts: Buffer[] = []
  private memoryBytes = 0
  private file: FileHandle | undefined
  private diskBytes = 0
  private checkedAt = 0

  constructor(
    private readonly processBudget: ProcessBudget,
    private readonly account: string,
  ) {}

  async append(part: Buffer): Promise<void> {
    this.length += part.length
    const cost = part.length + BUFFER_OVERHEAD_BYTES
    if (this.file === undefined && (this.memoryBytes + cost <= SMALL_BYTES || this.processBudget.hasMemoryFor(cost))) {
      this.parts.push(part)
      this.memoryBytes += cost
      this.processBudget.countInMemory(cost)
      return
    }
    const file = this.file ?? (await this.moveToDisk())
    this.processBudget.countOnDisk(this.account, this.length - this.diskBytes)
    this.diskBytes = this.length
    await file.appendFile(part)
    if (this.length - this.checkedAt < CHECK_RESERVE_EVERY_BYTES) return
    this.checkedAt = this.length
    await this.processBudget.checkReserve()
  }

  async readAll(): Promise<Buffer> {
    return this.file === undefined ? Buffer.concat(this.parts) : readAt(this.file, 0, this.length)
  }

  /** May share its memory with the spool. */
  async readRange(start: number, end: number): Promise<Buffer> {
    if (this.file !== undefined) return readAt(this.file, start, Math.max(0, Math.min(end, this.length) - start))
    if (this.parts.length !== 1) this.parts = [Buffer.concat(this.parts)]
    return this.parts[0]?.subarray(start, end) ?? Buffer.alloc(0)
  }

  async *read(): AsyncGenerator<Buffer> {
    yield* this.parts
    for (let at = 0; this.file !== undefined && at < this.length; at += READ_BYTES) {
      yield await readAt(this.file, at, Math.min(READ_BYTES, this.length - at))
    }
  }

  async discard(): Promise<void> {
    const { file } = this
    this.file = undefined
    this.freeMemory()
    this.processBudget.countOnDisk(this.account, -this.diskBytes)
    this.diskBytes = 0
    // Nothing in it is needed any more, so a write that fails only now is no loss.
    await file?.close().catch(() => undefined)
  }

  private async moveToDisk(): Promise<FileHandle> {
    const path = join(this.processBudget.folder, `transit-${randomUUID()}`)
    const file = await open(path, 'ax+', 0o600)
    this.file = file
    // The system takes the space back when the file is closed, also after a crash.
    await unlink(path)
    for (const part of this.parts) await file.appendFile(part)
    this.freeMemory()
    return file
  }

  private freeMemory(): void {
    this.processBudget.countInMemory(-this.memoryBytes)
    this.memoryBytes = 0
    this.parts = []
  }
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length)
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, position + filled)
    if (bytesRead === 0) throw new Error('A temporary file is shorter than what was written to it.')
    filled += bytesRead
  }
  return bytes
}
