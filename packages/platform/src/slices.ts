// One thread serves everyone. Work that can be long calls `letOthersIn` between its steps, so that a turn of the event
// loop holds one slice of new work and one of waiting work, however many requests are under way.

const SLICE_MILLISECONDS = {
  /** Longer than SQLite's writes gather for a commit, so that ordinary ones are not interrupted. */
  usual: 20,
  /** A request that crosses processes needs a turn for each hop and each statement, and waits for a slice at each. */
  short: 4,
}

// There is one event loop, so this state is the process's.
/** Who found the slice spent first has probably spent it, and goes on after those who came too late for it. */
const spenders: (() => void)[] = []
const latecomers: (() => void)[] = []
let sliceMilliseconds = SLICE_MILLISECONDS.usual
let hasSpender = false
let isResumePlanned = false
let sliceBegan: number | undefined
let endTimer: NodeJS.Timeout | undefined

/** For a part of the services shape. */
export function shortenSlices(): void {
  sliceMilliseconds = SLICE_MILLISECONDS.short
}

function endSlice(): void {
  sliceBegan = undefined
  hasSpender = false
}

/** It ends before the sockets are read again. For work that an immediate began, only a timer comes by then. */
function beginSlice(): void {
  sliceBegan = performance.now()
  setImmediate(endSlice)
  endTimer = endTimer?.refresh() ?? setTimeout(endSlice, 1).unref()
}

function isSliceSpent(): boolean {
  return performance.now() - (sliceBegan ?? Infinity) > sliceMilliseconds
}

function planResume(): void {
  isResumePlanned = true
  setImmediate(() => {
    // One each turn, so that a steady flood of latecomers cannot starve them.
    latecomers.push(...spenders.splice(0, 1))
    sliceBegan = performance.now()
    hasSpender = false
    resumeNext()
  })
}

function resumeNext(): void {
  const resume = isSliceSpent() ? undefined : (latecomers.shift() ?? spenders.shift())
  if (resume !== undefined) {
    resume()
    // A tick that a microtask asks for runs after every microtask, and so after all that was just resumed.
    queueMicrotask(() => process.nextTick(resumeNext))
    return
  }
  endSlice()
  isResumePlanned = false
  if (latecomers.length + spenders.length > 0) planResume()
}

/** Waits for a later turn of the event loop if this one's slice is spent. Otherwise it costs next to nothing. */
export function letOthersIn(): Promise<void> | undefined {
  if (sliceBegan === undefined) beginSlice()
  if (!isSliceSpent()) return undefined
  if (!isResumePlanned) planResume()
  const queue = hasSpender ? latecomers : spenders
  hasSpender = true
  return new Promise((resolve) => queue.push(resolve))
}

/** Lets others in between the pieces. */
export async function* inSlices<Piece>(pieces: Iterable<Piece> | AsyncIterable<Piece>): AsyncGenerator<Piece> {
  for await (const piece of pieces) {
    yield piece
    await letOthersIn()
  }
}

/** One after another. `Promise.all` would put the whole list in front of everyone else. */
export async function mapInTurn<Entry, Result>(
  entries: Iterable<Entry>,
  convert: (entry: Entry) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = []
  for (const entry of entries) {
    // Each `await` costs more than most conversions, so there is none without something to wait for.
    const pause = letOthersIn()
    if (pause !== undefined) await pause
    const result = convert(entry)
    results.push(result instanceof Promise ? await result : result)
  }
  return results
}

export interface Amount {
  count: number
  bytes: number
}

/** Each slice stays within the limit, except that of an entry which is larger by itself. */
export function* slicesOf<Entry>(
  entries: Iterable<Entry>,
  limit: Amount,
  bytesOf: (entry: Entry) => number,
): Generator<Entry[], void> {
  let slice: Entry[] = []
  let bytes = 0
  for (const entry of entries) {
    const size = bytesOf(entry)
    if (slice.length > 0 && (slice.length === limit.count || bytes + size > limit.bytes)) {
      yield slice
      slice = []
      bytes = 0
    }
    slice.push(entry)
    bytes += size
  }
  if (slice.length > 0) yield slice
}

export function firstSliceOf<Entry>(
  entries: Iterable<Entry>,
  limit: Amount,
  bytesOf: (entry: Entry) => number,
): Entry[] {
  const [slice = []] = slicesOf(entries, limit, bytesOf)
  return slice
}
