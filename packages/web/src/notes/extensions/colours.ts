export type Rgb = readonly [red: number, green: number, blue: number]

export const BLACK: Rgb = [0, 0, 0]
export const WHITE: Rgb = [255, 255, 255]
/** WCAG's least for ordinary text. */
export const READABLE = 4.5
const STEPS = 20

export function mix(from: Rgb, to: Rgb, share: number): Rgb {
  const channel = (index: 0 | 1 | 2): number => Math.round(from[index] + (to[index] - from[index]) * share)
  return [channel(0), channel(1), channel(2)]
}

function luminance(colour: Rgb): number {
  const [red = 0, green = 0, blue = 0] = colour.map((channel) => {
    const share = channel / 255
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4
  })
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue
}

export function contrast(a: Rgb, b: Rgb): number {
  const first = luminance(a) + 0.05
  const second = luminance(b) + 0.05
  return Math.max(first, second) / Math.min(first, second)
}

export function isDark(colour: Rgb): boolean {
  return contrast(colour, WHITE) > contrast(colour, BLACK)
}

/** The colour itself, or the nearest towards black or white that can be read on each of these. */
export function readableOn(backgrounds: readonly [Rgb, ...Rgb[]], colour: Rgb): Rgb {
  const end = isDark(backgrounds[0]) ? WHITE : BLACK
  const candidates = Array.from({ length: STEPS }, (_, step) => mix(colour, end, step / STEPS))
  return candidates.find((each) => backgrounds.every((background) => contrast(each, background) >= READABLE)) ?? end
}

export function toCss(colour: Rgb): string {
  return `rgb(${colour.join(', ')})`
}
