// Control characters drive a terminal, and the invisible ones can reorder or hide what stands beside them.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu

/** Escapes as JSON does, so that it also serves inside a JSON string. */
export function printable(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(UNPRINTABLE, (character) => character.split('').map(escape).join(''))
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2).split('\n').map(printable).join('\n'))
}

export function printTable(rows: readonly (readonly (string | number)[])[]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))))
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  )
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
  console.log(lines.map((line) => line.trimEnd()).join('\n'))
}
