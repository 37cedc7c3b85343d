import { renderEnvSample, renderSettingsTables } from './sample'

const SETTINGS_INTRODUCTION = `<!-- Written by "npm run generate" from packages/platform/src/settings/declarations.ts. -->

# Settings

Nothing is required. \`./server.sh setup\` writes a \`.env\` that lists every setting. Restart the server after a change.

- The environment wins over \`.env\`. An empty value means the default.
- \`.env\` lies in \`NOTEWARDEN_HOME\`, where a relative \`DATA_DIR\` starts too. That is the folder of \`server.sh\`, or the
  working directory for the \`notewarden\` command, unless the environment names another.
- \`.env\` may be UTF-8 or UTF-16, with any line ends, quotes, spaces around \`=\` and \`export\`. Nothing in it is expanded.
  A \`#\` after a space starts a comment, unless it is inside quotes.
- Every wrong value is reported by name before anything starts. An unknown name gets a warning.
- Any setting can come from a file of one line, as Docker and systemd hand out secrets: \`DB_PASSWORD_FILE=/run/secrets/db\`
  in place of \`DB_PASSWORD\`. Beside the setting itself, the file is ignored.
- The official server's names are understood too: see [Moving in](moving-in.md#the-old-env).
- A secret that is not set is generated once, into \`DATA_DIR/secrets\`. Back that folder up with the database.
`

/** The files that come from the declarations of the settings, by their paths in the project. */
export function renderGeneratedFiles(): Record<string, string> {
  return {
    '.env.sample': renderEnvSample(),
    'docs/settings.md': `${SETTINGS_INTRODUCTION}\n${renderSettingsTables()}`,
  }
}
