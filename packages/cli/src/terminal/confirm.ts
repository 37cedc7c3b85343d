import { createInterface } from 'node:readline'
import { OperatorError } from '@notewarden/platform/settings'

/** Resolves only on a yes. The question goes to standard error, so that the output stays fit for scripts. */
export async function confirm(question: string, { yes }: { yes?: boolean }): Promise<void> {
  if (yes) return
  process.stderr.write(`${question} [y/N] `)
  let answer: string | undefined
  for await (const line of createInterface({ input: process.stdin })) {
    answer = line
    break
  }
  if (answer === undefined || !process.stdin.isTTY) process.stderr.write('\n')
  process.stdin.destroy()
  if (answer === undefined) throw new OperatorError('No answer came, so nothing was changed: add --yes to go ahead.')
  if (!/^y(es)?$/i.test(answer.trim())) throw new OperatorError('Nothing was changed.')
}
