import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PROJECT_FOLDER } from '../installation'
import { renderGeneratedFiles } from './generated-files'

it.each(Object.entries(renderGeneratedFiles()))('%s is current (if not: npm run generate)', (path, content) => {
  expect(readFileSync(join(PROJECT_FOLDER, path), 'utf8')).toBe(content)
})
