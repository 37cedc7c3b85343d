import type { VNode } from 'preact'

const PATHS = {
  archive: 'M3 5h18v4H3zM5 9v10h14V9M10 13h4',
  back: 'M15 5l-7 7 7 7',
  clip: 'M8 8v8a4.5 4.5 0 0 0 9 0V6a3 3 0 0 0-6 0v10a1.5 1.5 0 0 0 3 0V8',
  clock: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M12 7v5l3.5 2',
  close: 'M6 6l12 12M18 6L6 18',
  eye: 'M2 12q4-7 10-7t10 7q-4 7-10 7T2 12M12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  menu: 'M4 6h16M4 12h16M4 18h16',
  note: 'M5 3h14v18H5zM9 8h6M9 12h6M9 16h3',
  pencil: 'M4 20l1-5L16 4l4 4L9 19zM14 6l4 4',
  pin: 'M8 3h8M9.5 3v6L6 14h12l-3.5-5V3M12 14v7',
  plus: 'M12 5v14M5 12h14',
  search: 'M11 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M16 15.5l4.5 4.5',
  settings:
    'M4 7h9M19 7h1M4 17h1M11 17h9M16 4.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5M8 14.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5',
  share: 'M12 15V3M8 7l4-4 4 4M5 12v8h14v-8',
  shield: 'M12 2L3 5v7q1 7 9 10 8-3 9-10V5zM8.5 9h7M8.5 13h4',
  tag: 'M10 4L8 20M16 4l-2 16M5 9h15M4 15h15',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5',
}

export type IconName = keyof typeof PATHS

export function Icon({ name, label }: { name: IconName; label?: string }): VNode {
  return (
    <svg class="line-icon" viewBox="0 0 24 24" role="img" aria-label={label} aria-hidden={label === undefined}>
      <path d={PATHS[name]} />
    </svg>
  )
}

interface ButtonProps {
  icon: IconName
  label: string
  keys?: string
  class?: string
  isPressed?: boolean
  onClick: () => void
}

export function IconButton({ icon, label, keys, class: name = '', isPressed, onClick }: ButtonProps): VNode {
  return (
    <button
      type="button"
      class={`icon-button ${name}`}
      title={keys ? `${label} (${keys})` : label}
      aria-label={label}
      aria-keyshortcuts={keys}
      aria-pressed={isPressed}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  )
}
