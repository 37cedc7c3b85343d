import { printable } from '@notewarden/platform/operator'

interface Tally {
  imported: number
  skipped: Map<string, number>
}

/** Names come from the source, and must not drive the terminal. */
export function quoted(name: string): string {
  return printable(JSON.stringify(name))
}

/** What was read, imported and skipped, and why. */
export class Report {
  readonly warnings: string[] = []
  readonly notes: string[] = []
  /** How many attachments the items speak of. */
  fileItems = 0
  private readonly tallies = new Map<string, Tally>()

  /** Gives the kind its line even if there is none of it. */
  open(kind: string): Tally {
    const tally = this.tallies.get(kind) ?? { imported: 0, skipped: new Map<string, number>() }
    this.tallies.set(kind, tally)
    return tally
  }

  imported(kind: string): void {
    this.open(kind).imported++
  }

  skipped(kind: string, reason: string): void {
    const { skipped } = this.open(kind)
    skipped.set(reason, (skipped.get(reason) ?? 0) + 1)
  }

  toString(): string {
    const line = (kind: string, figures: (string | number)[], why: string): string =>
      `${kind.padEnd(18)}${figures.map((figure) => String(figure).padStart(10)).join('')}  ${why}`.trimEnd()
    const lines = [...this.tallies].map(([kind, { imported, skipped }]) => {
      const total = [...skipped.values()].reduce((sum, count) => sum + count, 0)
      return line(
        kind,
        [imported + total, imported, total],
        [...skipped].map(([reason, count]) => `${count} ${reason}`).join('; '),
      )
    })
    return [
      line('', ['Read', 'Imported', 'Skipped'], 'Why'),
      ...lines,
      ...this.notes,
      ...this.warnings.map((warning) => `Warning: ${warning}`),
    ].join('\n')
  }
}
