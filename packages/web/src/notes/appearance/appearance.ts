import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import { Listeners } from '../../base/listeners'
import { useRenderOn } from '../controls/use-render-on'
import { STORAGE_NAME } from '../workspace/address'
import './appearance.css'

const KEY = `appearance of ${STORAGE_NAME}`

/** What is kept of one, so that it is there at the first paint, and offline. */
export interface HostedTheme {
  identifier: string
  name: string
  scheme: 'light' | 'dark'
  /** By the names in tokens.css. */
  colours: Record<string, string>
}

const DEFAULTS = {
  theme: 'system',
  /** It goes before `theme`. */
  hostedTheme: null as HostedTheme | null,
  font: 'sans',
  textSize: 'medium',
  lineWidth: 'medium',
  sidebarPixels: 232,
  listPixels: 336,
  isSidebarFolded: false,
  isListFolded: false,
  showsOutline: false,
}

export type Looks = typeof DEFAULTS

function readStored(): Looks {
  try {
    const stored = Object.entries(JSON.parse(localStorage.getItem(KEY) ?? '{}') as object)
    return {
      ...DEFAULTS,
      ...Object.fromEntries(stored.filter(([name, value]) => typeof value === typeof DEFAULTS[name as keyof Looks])),
    }
  } catch {
    return DEFAULTS
  }
}

/** How the app looks on this device. It is not synced, since a phone and a desk want different things. */
export class Appearance {
  looks = readStored()
  private readonly listeners = new Listeners()
  private themeSheet: CSSStyleSheet | undefined

  constructor() {
    this.apply()
    addEventListener('storage', ({ key }) => key === KEY && this.adopt(readStored()))
  }

  onChange(listener: () => void): () => void {
    return this.listeners.add(listener)
  }

  change(changes: Partial<Looks>): void {
    this.adopt({ ...this.looks, ...changes })
    try {
      localStorage.setItem(KEY, JSON.stringify(this.looks))
    } catch {
      // It then lasts as long as the tab.
    }
  }

  private adopt(looks: Looks): void {
    this.looks = looks
    this.apply()
    this.listeners.tell()
  }

  /** Paper keeps its own colours. */
  private applyColours(colours: HostedTheme['colours'] | undefined): void {
    if (colours === undefined && this.themeSheet === undefined) return
    const tokens = Object.entries(colours ?? {}).map(([name, colour]) => `--${name}: ${colour} !important;`)
    if (this.themeSheet === undefined) {
      this.themeSheet = new CSSStyleSheet({ media: 'screen' })
      document.adoptedStyleSheets = [...document.adoptedStyleSheets, this.themeSheet]
    }
    this.themeSheet.replaceSync(`:root { ${tokens.join(' ')} }`)
  }

  private apply(): void {
    const { hostedTheme, font, textSize, lineWidth, sidebarPixels, listPixels } = this.looks
    const theme = hostedTheme?.scheme ?? this.looks.theme
    this.applyColours(hostedTheme?.colours)
    const root = document.documentElement
    Object.assign(root.dataset, { theme, font, textSize, lineWidth })
    root.style.setProperty('--sidebar-width', `${sidebarPixels}px`)
    root.style.setProperty('--list-width', `${listPixels}px`)
    // The colour of a phone's own bar.
    document.querySelectorAll<HTMLMetaElement>('meta[name=theme-color]').forEach((meta) => {
      const { scheme } = meta.dataset
      const chosen = theme === scheme ? 'all' : 'not all'
      meta.media = theme === 'system' ? `(prefers-color-scheme: ${scheme})` : chosen
    })
  }
}

export const AppearanceContext = createContext<Appearance | undefined>(undefined)

/** Renders the component again when it changes. */
export function useAppearance(): Appearance {
  const appearance = useContext(AppearanceContext)
  if (appearance === undefined) throw new Error('This component belongs inside the app.')
  useRenderOn(appearance)
  return appearance
}
