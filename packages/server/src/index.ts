import { explainFailure } from './cli/failures'
import { createProgram } from './cli/program'

export async function main(argv: string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv)
  } catch (error) {
    console.error(explainFailure(error))
    process.exitCode = 1
  }
}
