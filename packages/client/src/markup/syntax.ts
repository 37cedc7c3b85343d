// What the editor, the app's renderer and a blog's must agree on.

/** No space inside the signs, and no digit after them, so that "$5 and $10" stays money. */
export const INLINE_MATHS = /^\$\$((?:\\.|[^\\$])+?)\$\$|^\$(?!\s)((?:\\.|[^\\$\n])+?)(?<!\s)\$(?!\d)/
export const NOTE_LINK = /^\[\[([^[\]\n]{1,300})\]\]/
/** How far an inline rule looks for its end. */
export const MAX_INLINE_CHARACTERS = 2000

export const FOLLOWABLE = /^(https?|mailto|tel):/i

/** Whether a line begins a formula that ends on a later one. */
export function opensMathsBlock(line: string): boolean {
  return line.startsWith('$$') && !line.slice(2).includes('$$')
}

export function closesMathsBlock(line: string): boolean {
  return line.trimEnd().endsWith('$$')
}

/** Properties at the top of a note, as Obsidian writes them. They show as code. */
export const FRONT_MATTER = /^---\r?\n([^\s:][^:\n]{0,100}:(?=\s)[^]{0,20000}?)\r?\n---(?:\r?\n|$)/

export function opensFrontMatter(firstLine: string, secondLine: string): boolean {
  return FRONT_MATTER.test(`${firstLine}\n${secondLine}\n---`)
}

export const EMBEDDED = /^data:[^,]{0,200};base64,/
