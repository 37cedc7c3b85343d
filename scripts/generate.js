// Writes the files that follow from the declarations of the settings.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { renderGeneratedFiles } = require('../packages/platform/dist/settings/generated-files')

for (const [path, content] of Object.entries(renderGeneratedFiles())) {
  writeFileSync(join(__dirname, '..', path), content)
}
