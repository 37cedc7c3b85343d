import type { VNode } from 'preact'
import { message, t } from '../../text/translate'
import type { Command } from '../controls/commands'
import { Section } from '../controls/modal'
import { useAppearance, type Appearance } from './appearance'

const CHOICES = [
  {
    name: 'theme',
    label: message('Theme'),
    values: { system: message('As the system'), light: message('Light'), dark: message('Dark') },
  },
  {
    name: 'font',
    label: message('Font'),
    values: { sans: message('Sans serif'), serif: message('Serif'), monospace: message('Monospace') },
  },
  {
    name: 'textSize',
    label: message('Text size'),
    values: {
      small: message('Small'),
      medium: message('Medium'),
      large: message('Large'),
      largest: message('Largest'),
    },
  },
  {
    name: 'lineWidth',
    label: message('Line width'),
    values: { narrow: message('Narrow'), medium: message('Medium'), wide: message('Wide'), full: message('Full') },
  },
] as const

type Choice = (typeof CHOICES)[number]['name']

/** Empty where a hosted theme stands in for the choice. */
function chosen({ looks }: Appearance, name: Choice): string {
  return name === 'theme' && looks.hostedTheme ? '' : looks[name]
}

function choose(appearance: Appearance, name: Choice, value: string): void {
  appearance.change({ [name]: value, ...(name === 'theme' && { hostedTheme: null }) })
}

export function appearanceCommands(appearance: Appearance): Command[] {
  return CHOICES.flatMap(({ name, label, values }) =>
    Object.entries<string>(values).map(([value, text]) => ({
      label: `${t(label)}: ${t(text)}`,
      icon: 'settings' as const,
      isChecked: chosen(appearance, name) === value,
      run: () => choose(appearance, name, value),
    })),
  )
}

export function AppearanceSettings(): VNode {
  const appearance = useAppearance()
  return (
    <Section title={t('Appearance')}>
      <div class="appearance-choices">
        {CHOICES.map(({ name, label, values }) => (
          <label key={name}>
            {t(label)}
            <select
              value={chosen(appearance, name)}
              onChange={({ currentTarget }) => choose(appearance, name, currentTarget.value)}
            >
              {chosen(appearance, name) === '' && <option value="">{appearance.looks.hostedTheme?.name}</option>}
              {Object.entries<string>(values).map(([value, text]) => (
                <option key={value} value={value}>
                  {t(text)}
                </option>
              ))}
            </select>
          </label>
        ))}
      </div>
    </Section>
  )
}
