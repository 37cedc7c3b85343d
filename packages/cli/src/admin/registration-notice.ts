import { commandName } from '@notewarden/platform/installation'
import type { SignUp } from '@notewarden/protocol'

export function registrationNotice({ registration, fixedBy }: SignUp): string | undefined {
  if (registration !== 'open') return undefined
  const remedy =
    fixedBy === null
      ? `run "${commandName()} users sign-up closed" (or "invite"), or set REGISTRATION in .env`
      : 'set REGISTRATION to closed or invite in .env, and restart'
  return `Sign-up is open: anyone who reaches this server can register. To close it, ${remedy}.`
}
