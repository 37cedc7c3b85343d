const LETTER = String.raw`[\p{L}\p{N}\p{M}\u200c\u200d]`
// Dates, decimals and addresses are one word each, so that two changes never make a third value.
const WORD = String.raw`${LETTER}+(?:[.,:/@'’_-]${LETTER}+)*`
const EMOJI = String.raw`\p{RI}{2}|\p{Extended_Pictographic}(?:\p{EMod}|\p{M}|[\u{e0020}-\u{e007f}]|\u200d\p{Extended_Pictographic})*`
const TOKEN = new RegExp(String.raw`${EMOJI}|${WORD}|\r\n|[^\S\r\n]+|[^]`, 'gu')

const WITHOUT_SPACES = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u
/** Some engines take time by the square of the length that they segment. */
const SHORT_RUNS = /[^]{1,200}\p{M}*/gu

let segmenter: Intl.Segmenter | undefined

function wordsOfRun(run: string): string[] {
  // Firefox has had none before version 125.
  if (Intl.Segmenter === undefined) return run.match(/[^]\p{M}*/gu) ?? []
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' })
  return Array.from(segmenter.segment(run), ({ segment }) => segment)
}

/** Each with its line end. Joined, they are the text again. */
export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? []
}

/** Words, emoji, spaces and signs. Joined, they are the text again. */
export function wordsOf(text: string): string[] {
  const tokens = text.match(TOKEN) ?? []
  if (!WITHOUT_SPACES.test(text)) return tokens
  return tokens.flatMap((token) =>
    WITHOUT_SPACES.test(token) ? (token.match(SHORT_RUNS) ?? []).flatMap(wordsOfRun) : token,
  )
}

export function isSeparator(token: string | undefined): boolean {
  return token !== undefined && /^[\s\p{P}]/u.test(token)
}
