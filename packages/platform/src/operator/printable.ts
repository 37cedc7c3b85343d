// Control characters drive a terminal, and the invisible ones can reorder or hide what stands beside them.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu

function escapeCodeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** Escapes as JSON does, so that it also serves inside a JSON string. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => character.split('').map(escapeCodeUnit).join(''))
}
