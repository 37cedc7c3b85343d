// Editors know the official apps' variables. They get ours under those names, whichever theme is on.

/** For each of our tokens, the names after `--sn-stylekit-`. */
const NAMES = {
  surface: [
    'background-color',
    'editor-background-color',
    'neutral-contrast-color',
    'warning-contrast-color',
    'danger-contrast-color',
  ],
  page: ['secondary-background-color', 'secondary-contrast-background-color', 'passive-color-5', 'passive-color-6'],
  code: ['contrast-background-color', 'passive-color-4'],
  text: [
    'foreground-color',
    'editor-foreground-color',
    'paragraph-text-color',
    'contrast-foreground-color',
    'secondary-foreground-color',
    'secondary-contrast-foreground-color',
  ],
  line: [
    'border-color',
    'contrast-border-color',
    'secondary-border-color',
    'secondary-contrast-border-color',
    'input-border-color',
    'scrollbar-track-border-color',
    'shadow-color',
    'passive-color-3',
  ],
  edge: ['scrollbar-thumb-color', 'passive-color-2'],
  muted: ['neutral-color', 'input-placeholder-color', 'passive-color-0', 'passive-color-1'],
  accent: ['info-color', 'success-color', 'accessory-tint-color-1', 'accessory-tint-color-5'],
  'on-accent': ['info-contrast-color', 'success-contrast-color'],
  warning: ['warning-color', 'accessory-tint-color-3', 'accessory-tint-color-6'],
  danger: ['danger-color', 'accessory-tint-color-2'],
  'code-keyword': ['accessory-tint-color-4'],
  monospace: ['monospace-font'],
  'note-font': ['sans-serif-font'],
  'note-size': ['font-size-editor'],
}

/** As an address that holds it, so that the frame fetches nothing for it. */
export function stylesheetForEditors(): string {
  const style = getComputedStyle(document.documentElement)
  const isDark =
    style.colorScheme === 'dark' ||
    (style.colorScheme !== 'light' && matchMedia('(prefers-color-scheme: dark)').matches)
  const variables = Object.entries(NAMES).flatMap(([token, names]) =>
    names.map((name) => `--sn-stylekit-${name}:${style.getPropertyValue(`--${token}`)};`),
  )
  const scheme = `--sn-stylekit-theme-type:${isDark ? 'dark' : 'light'};`
  return `data:text/css,${encodeURIComponent(`:root{${scheme}${variables.join('')}}`)}`
}
