import { explainFailure } from '@notewarden/platform/operator'
import { createProgram } from './program'

export async function main(argv: string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv)
  } catch (error) {
    console.error(explainFailure(error))
    process.exitCode = 1
  }
}
