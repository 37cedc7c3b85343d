import { Lane, Places, TooManyAtOnce, Unavailable, type FairShare } from '@notewarden/platform'

const DOWNLOADS: FairShare = { total: 512, each: 64, eachWhenCrowded: 4 }
const CHUNKS: FairShare = { total: 512, each: 32, eachWhenCrowded: 4 }
const CHUNKS_IN_MEMORY = 6

export interface Arrival {
  bytes: number
  isOver: Promise<unknown>
}

async function within<Result>(
  places: Places,
  what: string,
  userUuid: string,
  transfer: () => Promise<Result>,
): Promise<Result> {
  if (places.allowed === 0) throw new Unavailable(`The server has too many ${what} under way. Try again in a moment.`)
  if (!places.hasRoomFor(userUuid)) throw new TooManyAtOnce(`An account can have ${places.allowed} ${what} under way.`)
  places.take(userUuid)
  try {
    return await transfer()
  } finally {
    places.giveBack(userUuid)
  }
}

/** The downloads and chunks under way in this process. The gateway cannot tell whose they are: they have no session. */
export class Transfers {
  private readonly downloads = new Places(DOWNLOADS)
  private readonly chunks = new Places(CHUNKS)
  private readonly arriving = new Map<string, Set<Arrival>>()
  private readonly inMemory = new Lane(CHUNKS_IN_MEMORY)

  download(userUuid: string, send: () => Promise<void>): Promise<void> {
    return within(this.downloads, 'downloads', userUuid, send)
  }

  /** `receive` is told of the account's earlier chunks, which take room but are not recorded yet. */
  chunk(userUuid: string, bytes: number, receive: (earlier: readonly Arrival[]) => Promise<void>): Promise<void> {
    return within(this.chunks, 'uploads', userUuid, async () => {
      const arrivals = this.arriving.get(userUuid) ?? new Set()
      const received = receive([...arrivals])
      const arrival = { bytes, isOver: received.catch(() => undefined) }
      this.arriving.set(userUuid, arrivals.add(arrival))
      try {
        await received
      } finally {
        arrivals.delete(arrival)
        if (arrivals.size === 0) this.arriving.delete(userUuid)
      }
    })
  }

  /** For a store that gathers megabytes before it sends them. Accounts take turns. */
  async whileInMemory(userUuid: string, put: () => Promise<void>): Promise<void> {
    await this.inMemory.enter(userUuid)
    await put().finally(() => this.inMemory.leave())
  }
}
