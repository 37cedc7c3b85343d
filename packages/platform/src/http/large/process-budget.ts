import { bytesAboveReserve } from '../../disk-reserve'
import type { Settings } from '../../settings/declarations'
import { collectGarbage } from './garbage'
import { Lane, tooBusy } from './lane'
import { Turns } from './turns'

const MIB = 1024 * 1024

/** Up to this a request is not counted at all. */
export const SMALL_BYTES = 64 * 1024
export const MEDIUM_BYTES = 2 * MIB
const COLLECT_AFTER_BYTES = 12 * MIB
/** Fewer than a process has connections to MySQL, so that one account cannot have them all wait for its lock. */
const AT_ONCE_PER_ACCOUNT = 4
/** The pieces of hundreds would outlive two collections, and the allocator keeps what they have taken. */
const RECEIVED_AT_ONCE_PER_ACCOUNT = 16
const MEDIUM_AT_ONCE = 16
const MAX_TRANSIT_MEMORY_BYTES = 8 * MIB
const MAX_DISK_BYTES_PER_ACCOUNT = 512 * MIB

/**
 * What the large requests of one process share. A request is in a lane only while the server works on it. Bytes that
 * wait for a client are "in transit", and go to disk when memory is short, so a slow client keeps nobody waiting.
 */
export class ProcessBudget {
  readonly mediumLane = new Lane(MEDIUM_AT_ONCE)
  readonly largeLane = new Lane(1)
  readonly turns: Turns
  readonly receiving: Turns
  private transitBytes = 0
  private diskBytes = 0
  private readonly diskBytesOf = new Map<string, number>()
  private garbageBytes = 0

  constructor(private readonly settings: Settings) {
    this.turns = new Turns(AT_ONCE_PER_ACCOUNT, settings.MAX_CONNECTIONS_PER_ACCOUNT)
    this.receiving = new Turns(RECEIVED_AT_ONCE_PER_ACCOUNT, settings.MAX_CONNECTIONS_PER_ACCOUNT)
  }

  get folder(): string {
    return this.settings.DATA_DIR
  }

  hasMemoryFor(bytes: number): boolean {
    return this.transitBytes + bytes <= MAX_TRANSIT_MEMORY_BYTES
  }

  countInMemory(change: number): void {
    this.transitBytes += change
  }

  countInMemoryUntil(bytes: number, isOver: Promise<unknown>): void {
    this.countInMemory(bytes)
    void isOver.then(() => this.countInMemory(-bytes))
  }

  countOnDisk(account: string, change: number): void {
    this.diskBytes += change
    const bytes = (this.diskBytesOf.get(account) ?? 0) + change
    if (bytes === 0) this.diskBytesOf.delete(account)
    else this.diskBytesOf.set(account, bytes)
  }

  checkShareOfDisk(account: string): void {
    if ((this.diskBytesOf.get(account) ?? 0) > MAX_DISK_BYTES_PER_ACCOUNT) throw tooBusy()
  }

  /** The reserve is kept for notes, so one sync's worth may use it. */
  async checkReserve(): Promise<void> {
    if (this.diskBytes <= this.settings.HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES * MIB) return
    if ((await bytesAboveReserve(this.folder, this.settings)) < 0) throw tooBusy('The disk is nearly full.')
  }

  countGarbage(bytes: number): void {
    this.garbageBytes += bytes
    if (this.garbageBytes < COLLECT_AFTER_BYTES) return
    this.garbageBytes = 0
    collectGarbage()
  }
}
