import { printable } from '@notewarden/platform/operator'

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2).split('\n').map(printable).join('\n'))
}

export function report({ json }: { json?: boolean }, value: unknown, sentence: string): void {
  if (json) printJson(value)
  else console.log(printable(sentence))
}

export function printTable(rows: readonly (readonly (string | number)[])[]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))))
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  )
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
  console.log(lines.map((line) => line.trimEnd()).join('\n'))
}
