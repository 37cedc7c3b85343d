import { readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { OperatorError, errorMessage, type Settings } from '@notewarden/platform'

export interface PassphraseOptions {
  passphraseFile?: string
}

/** Without an echo. Piped input gives one line for each question. */
export async function askSecretly(...questions: string[]): Promise<string[]> {
  // It has brought the backup itself, and a question would wait for ever.
  if (process.stdin.readableEnded) return []
  const silence = new Writable({ write: (_text, _encoding, done) => done() })
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: process.stdin.isTTY })
  terminal.on('SIGINT', () => process.exit(130))
  const lines = terminal[Symbol.asyncIterator]()
  const answers: string[] = []
  for (const question of questions) {
    if (process.stdin.isTTY) process.stderr.write(question)
    answers.push(String((await lines.next()).value ?? ''))
    if (process.stdin.isTTY) process.stderr.write('\n')
  }
  terminal.close()
  return answers
}

export function readFirstLine(path: string): string {
  let text: string
  try {
    text = readFileSync(path, 'utf8')
  } catch (error) {
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}).`)
  }
  const [line] = text.replace(/^\uFEFF/, '').split(/\r?\n/)
  if (!line) throw new OperatorError(`The first line of ${path} is empty.`)
  return line
}

export function givenPassphrase(settings: Settings, { passphraseFile }: PassphraseOptions): string | undefined {
  return passphraseFile === undefined ? settings.BACKUP_PASSPHRASE : readFirstLine(passphraseFile)
}

export async function askPassphrase(isNew: boolean): Promise<string> {
  const [passphrase, repeated = passphrase] = await askSecretly(
    'Passphrase: ',
    ...(isNew && process.stdin.isTTY ? ['Once more: '] : []),
  )
  if (!passphrase) throw new OperatorError('No passphrase was typed. Set BACKUP_PASSPHRASE, or give --passphrase-file.')
  if (passphrase !== repeated) throw new OperatorError('The two passphrases differ. Try again.')
  return passphrase
}
