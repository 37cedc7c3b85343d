import { Unavailable } from '../wire/errors'

export const MAX_WAITING_PER_ACCOUNT = 64
export const MAX_WAIT_MILLISECONDS = 60_000

export function tooBusy(cause?: unknown): Unavailable {
  return new Unavailable('The server is busy with other large requests. Try again in a moment.', cause)
}

/** Lets a few requests work at a time. Accounts take turns, so that one with many requests delays the others little. */
export class Lane {
  private readonly waiting = new Map<string, Set<() => void>>()

  constructor(private freePlaces: number) {}

  tryEnter(): boolean {
    if (this.freePlaces === 0) return false
    this.freePlaces--
    return true
  }

  async enter(account: string): Promise<void> {
    if (this.tryEnter()) return
    const queue = this.waiting.get(account) ?? new Set()
    if (queue.size >= MAX_WAITING_PER_ACCOUNT) throw tooBusy()
    this.waiting.set(account, queue)
    await new Promise<void>((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer)
        resolve()
      }
      const timer = setTimeout(() => {
        queue.delete(admit)
        if (queue.size === 0) this.waiting.delete(account)
        reject(tooBusy())
      }, MAX_WAIT_MILLISECONDS)
      queue.add(admit)
    })
  }

  leave(): void {
    const [next] = this.waiting
    const [admit] = next?.[1] ?? []
    if (next === undefined || admit === undefined) {
      this.freePlaces++
      return
    }
    const [account, queue] = next
    queue.delete(admit)
    this.waiting.delete(account)
    if (queue.size > 0) this.waiting.set(account, queue)
    admit()
  }
}
