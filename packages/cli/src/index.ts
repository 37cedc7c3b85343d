import { explainFailure } from '@notewarden/platform/operator'
import { createProgram } from './program'

/** A reader that has seen enough, as in `restart | head -1`, must not end the command halfway. */
function outliveReader(output: NodeJS.WriteStream): void {
  output.on('error', (error: NodeJS.ErrnoException) => {
    const isHandled = output.listenerCount('error') > 1
    if (error.code !== 'EPIPE' && !isHandled) throw error
  })
}

export async function main(argv: string[]): Promise<void> {
  outliveReader(process.stdout)
  outliveReader(process.stderr)
  try {
    await createProgram().parseAsync(argv)
  } catch (error) {
    console.error(explainFailure(error))
    process.exitCode = 1
  }
}
