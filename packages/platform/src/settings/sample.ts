import { SETTING_GROUPS } from './declarations'

export function renderEnvSample(): string {
  const groups = Object.entries(SETTING_GROUPS).map(([title, declarations]) => {
    const entries = Object.entries(declarations).map(
      ([name, { help, fallback }]) => `# ${help}\n#${name}=${fallback ?? ''}\n`,
    )
    return `### ${title}\n\n${entries.join('\n')}`
  })
  return `# Nothing is required. To change a setting, remove its "#" in .env and restart.\n\n${groups.join('\n')}`
}

export function renderSettingsTables(): string {
  return Object.entries(SETTING_GROUPS)
    .map(([title, declarations]) => {
      const rows = Object.entries(declarations).map(
        ([name, { help, fallback, kind }]) =>
          `| \`${name}\` | ${fallback ? `\`${fallback}\`` : ''} | ${help.replaceAll('*', '\\*')} | ${kind.expected} |\n`,
      )
      return `## ${title}\n\n| Setting | Default | Meaning | Values |\n|---|---|---|---|\n${rows.join('')}`
    })
    .join('\n')
}
