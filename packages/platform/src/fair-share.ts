/**
 * How something scarce is divided. Once half of it is taken, each holder gets only a little, so that a few cannot keep
 * the rest out. Nothing is ever taken away to make room.
 */
export interface FairShare {
  total: number
  each: number
  eachWhenCrowded: number
}

/** What one holder may have, where `total` counts what it is asking for. */
export function allowedShare(share: FairShare, total: number): number {
  if (total > share.total) return 0
  return total > share.total / 2 ? Math.min(share.eachWhenCrowded, share.each) : share.each
}

/** Counts what each holder has at once. */
export class Places {
  private readonly held = new Map<string, number>()
  private total = 0

  constructor(private readonly share: FairShare) {}

  /** What a holder may have if it asks now. */
  get allowed(): number {
    return allowedShare(this.share, this.total + 1)
  }

  heldBy(holder: string): number {
    return this.held.get(holder) ?? 0
  }

  hasRoomFor(holder: string): boolean {
    return this.heldBy(holder) < this.allowed
  }

  take(holder: string): void {
    this.held.set(holder, this.heldBy(holder) + 1)
    this.total++
  }

  giveBack(holder: string): void {
    const left = this.heldBy(holder) - 1
    if (left > 0) this.held.set(holder, left)
    else this.held.delete(holder)
    this.total--
  }
}
