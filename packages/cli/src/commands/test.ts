import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { OperatorError } from '@notewarden/platform/settings'
import { handOver } from '../terminal/hand-over'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

export async function test(jestArguments: string[]): Promise<void> {
  const jest = join(PROJECT_FOLDER, 'node_modules/jest/bin/jest.js')
  if (!existsSync(jest)) throw new OperatorError('The test tools are not installed: run "./server.sh test" in a clone.')
  // The servers that the tests start must not find the operator's .env or data.
  delete process.env.NOTEWARDEN_HOME
  delete process.env.NOTEWARDEN_COMMAND
  process.env.NODE_ENV = 'test'
  await handOver(process.execPath, [jest, ...jestArguments], PROJECT_FOLDER)
}
