// A theme's stylesheet is parsed and never applied. Only colours come out of it, as numbers, so it can neither load
// anything nor move or hide a part of the app.
import type { Manifest } from '@notewarden/protocol'
import { t } from '../../text/translate'
import type { Appearance, HostedTheme } from '../appearance/appearance'
import { BLACK, WHITE, isDark, mix, readableOn, toCss, type Rgb } from './colours'
import { fetchFromServer, listHosted, localUrlOf } from './hosted'

const PREFIX = '--sn-stylekit-'
const MAX_CHARACTERS = 1_000_000
const MAX_VARIABLES = 2000
const ON_THE_ROOT = /(^|,)\s*(:root|html|body)\s*(,|$)/
/** For what a theme leaves out. */
const AMBER: Rgb = [200, 140, 0]
const RED: Rgb = [220, 50, 40]
const VIOLET: Rgb = [170, 80, 200]
/** How much of a colour the ground behind it gets. */
const TINT = 0.16

function* rootRules(rules: CSSRuleList): Generator<CSSStyleRule> {
  for (const rule of Array.from(rules)) {
    if (rule instanceof CSSStyleRule && ON_THE_ROOT.test(rule.selectorText)) yield rule
    if (rule instanceof CSSMediaRule && matchMedia(rule.conditionText).matches) yield* rootRules(rule.cssRules)
  }
}

/** The browser follows the references between the variables, on an element that is not shown. */
function probeWith(css: string): HTMLElement {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(css.slice(0, MAX_CHARACTERS))
  const variables = [...rootRules(sheet.cssRules)].flatMap(({ style }) =>
    Array.from(style, (name) => [name, style.getPropertyValue(name)] as const).filter(([name]) =>
      name.startsWith('--'),
    ),
  )
  const probe = document.createElement('div')
  probe.hidden = true
  for (const [name, value] of variables.slice(0, MAX_VARIABLES)) probe.style.setProperty(name, value)
  return probe
}

/** One that is partly clear is laid over `below`. */
function colourOf(probe: HTMLElement, name: string, below: Rgb): Rgb | undefined {
  const value = getComputedStyle(probe).getPropertyValue(PREFIX + name)
  // Mixing makes the browser write any kind of colour in one way.
  const mixed = `color-mix(in srgb, ${value} 100%, black)`
  if (!CSS.supports('color', value) || !CSS.supports('color', mixed)) return undefined
  probe.style.color = mixed
  const [red, green = 0, blue = 0, opacity = 1] =
    getComputedStyle(probe)
      .color.match(/-?[\d.]+(e-\d+)?/g)
      ?.map(Number) ?? []
  const channel = (share: number): number => 255 * Math.min(1, Math.max(0, share))
  return red === undefined ? undefined : mix(below, [channel(red), channel(green), channel(blue)], opacity)
}

/** Themes were made for another app's pairs of text and ground, so each text colour is moved until it reads on ours. */
function tokensFor(surface: Rgb, named: (name: string) => Rgb | undefined): Record<string, Rgb> {
  const far = isDark(surface) ? WHITE : BLACK
  const beside = (name: string): Rgb => {
    const colour = named(name)
    return colour && isDark(colour) === isDark(surface) ? colour : mix(surface, far, 0.04)
  }
  const page = beside('secondary-background-color')
  const code = beside('contrast-background-color')
  const info = named('info-color') ?? far
  const warning = named('warning-color') ?? AMBER
  const danger = named('danger-color') ?? RED
  const accentSoft = mix(surface, info, TINT)
  const warningSoft = mix(surface, warning, TINT)
  const dangerSoft = mix(surface, danger, TINT)
  const found = mix(surface, warning, 0.35)
  const grounds = [surface, page, code, accentSoft] as const
  const text = readableOn([...grounds, found], named('foreground-color') ?? far)
  const accent = readableOn(grounds, info)
  return {
    ...{ page, surface, code, text, accent, found },
    line: mix(surface, text, 0.14),
    edge: mix(surface, text, 0.5),
    muted: readableOn(grounds, named('passive-color-0') ?? mix(surface, text, 0.7)),
    'accent-soft': accentSoft,
    'on-accent': readableOn([accent], named('info-contrast-color') ?? surface),
    warning: readableOn([...grounds, warningSoft], warning),
    'warning-soft': warningSoft,
    danger: readableOn([...grounds, dangerSoft], danger),
    'danger-soft': dangerSoft,
    second: accent,
    'code-name': accent,
    'code-keyword': readableOn(grounds, named('accessory-tint-color-2') ?? VIOLET),
  }
}

export function themeIn(css: string, { identifier, name }: Pick<Manifest, 'identifier' | 'name'>): HostedTheme {
  const probe = document.body.appendChild(probeWith(css))
  try {
    const surface = colourOf(probe, 'background-color', WHITE)
    if (surface === undefined) {
      throw new Error(
        t('This theme sets no background colour. This app takes only a theme’s colours, so it would change nothing.'),
      )
    }
    const tokens = Object.entries(tokensFor(surface, (variable) => colourOf(probe, variable, surface)))
    const colours = Object.fromEntries(tokens.map(([token, colour]) => [token, toCss(colour)]))
    return { identifier, name, scheme: isDark(surface) ? 'dark' : 'light', colours }
  } finally {
    probe.remove()
  }
}

export async function fetchTheme(manifest: Manifest): Promise<HostedTheme> {
  return themeIn(await (await fetchFromServer(localUrlOf(manifest))).text(), manifest)
}

/** Follows a newer version, or its removal. */
export async function refreshTheme(appearance: Appearance, identifier: string): Promise<void> {
  const hosted = (await listHosted()).find(({ manifest }) => manifest.identifier === identifier)
  const hostedTheme = hosted ? await fetchTheme(hosted.manifest) : null
  if (appearance.looks.hostedTheme?.identifier === identifier) appearance.change({ hostedTheme })
}
