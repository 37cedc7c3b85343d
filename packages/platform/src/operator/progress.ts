const BAR_WIDTH = 30

export interface Progress {
  /** Starts the next step, which has `total` units of work. */
  begin(label: string, total: number): void
  advance(units: number): void
  end(): void
}

export const NO_PROGRESS: Progress = { begin: () => undefined, advance: () => undefined, end: () => undefined }

/** A bar on a terminal. In a log, a line at each step's start and end, and every few seconds between. */
export function showProgress(output: { isTTY?: boolean; write(text: string): unknown } = process.stderr): Progress {
  const interval = output.isTTY ? 100 : 3000
  let step: { label: string; total: number; done: number } | undefined
  let drawnAt = 0

  function draw(label: string, share: number): void {
    drawnAt = performance.now()
    const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')
    const line = `${label.padEnd(22)} [${bar}] ${Math.floor(share * 100)}%`
    output.write(output.isTTY ? `\r${line}` : `${line}\n`)
  }

  function end(): void {
    if (step === undefined) return
    draw(step.label, step.total === 0 ? 1 : Math.min(step.done / step.total, 1))
    if (output.isTTY) output.write('\n')
    step = undefined
  }

  return {
    begin(label, total) {
      end()
      step = { label, total, done: 0 }
      drawnAt = performance.now()
    },
    advance(units) {
      if (step === undefined) return
      step.done += units
      if (performance.now() - drawnAt > interval) draw(step.label, Math.min(step.done / step.total, 1))
    },
    end,
  }
}
