import { OperatorError } from '@notewarden/platform'
import { commandName } from '@notewarden/platform/installation'

export function refuseDifferingSecrets(names: readonly string[]): void {
  if (names.length === 0) return
  throw new OperatorError(
    `${names.join(', ')} ${names.length === 1 ? 'differs' : 'differ'} from the installation's: give every part the same secrets, ` +
      `or after a deliberate change run "${commandName()} accept-secrets" where auth runs and restart every part.`,
  )
}
