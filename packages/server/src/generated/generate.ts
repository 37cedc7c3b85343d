import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PROJECT_FOLDER } from '../cli/installation'
import { renderGeneratedFiles } from './files'

for (const [path, content] of Object.entries(renderGeneratedFiles())) writeFileSync(join(PROJECT_FOLDER, path), content)
