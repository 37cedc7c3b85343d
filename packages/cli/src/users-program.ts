import type { Registration } from '@notewarden/protocol'
import { Argument, InvalidArgumentError, type Command } from 'commander'
import type { UserOptions } from './commands/users'

const load = (): Promise<typeof import('./commands/users')> => import('./commands/users')

function parseDays(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text) || Number(text) > 365) throw new InvalidArgumentError('Give 1 to 365 days.')
  return Number(text)
}

export function addUserCommands(program: Command): void {
  const users = program
    .command('users')
    .description('list, invite, disable and delete accounts, and set quotas and sign-up')
  const command = (usage: string, description: string): Command =>
    users
      .command(usage)
      .description(description)
      .option('--json', 'print JSON, for scripts')
      .option('-y, --yes', 'ask no question')

  command('list [search]', 'list the accounts, or those whose name holds a text').action(
    async (search: string | undefined, options: UserOptions) => (await load()).list(search ?? '', options),
  )
  command('sign-up', 'show or set who may register, without a restart')
    .addArgument(new Argument('[who]').choices(['open', 'invite', 'closed']))
    .action(async (who: Registration | undefined, options: UserOptions) => (await load()).signUp(who, options))
  command('invite <email>', 'let this name register once')
    .option('--days <count>', 'for how long', parseDays, 7)
    .action(async (email: string, options: UserOptions) => (await load()).invite(email, options))
  command('invitations', 'list the open invitations').action(async (options: UserOptions) =>
    (await load()).invitations(options),
  )
  command('quota <email> [size]', 'show or set the room for attachments: 500MB, 2GB, unlimited or default').action(
    async (email: string, size: string | undefined, options: UserOptions) => (await load()).quota(email, size, options),
  )
  command('notes-quota <email> [size]', 'the same for notes and their history').action(
    async (email: string, size: string | undefined, options: UserOptions) =>
      (await load()).notesQuota(email, size, options),
  )
  for (const [name, handler, description] of [
    ['show', 'show', 'describe an account and its devices'],
    ['uninvite', 'uninvite', 'withdraw an invitation'],
    ['confirm', 'confirmAddress', "count an account's address as confirmed, so that it gets mail"],
    ['disable', 'disable', 'refuse an account until it is enabled; its apps keep their notes'],
    ['enable', 'enable', 'let a disabled account go on'],
    ['sign-out', 'signOut', 'end every session; the apps keep their notes and ask for the password'],
    ['reset-2fa', 'resetSecondFactors', 'remove the second factors and the recovery codes'],
    ['delete', 'remove', 'delete an account with its notes, files and vaults'],
  ] as const) {
    command(`${name} <email>`, description).action(async (email: string, options: UserOptions) =>
      (await load())[handler](email, options),
    )
  }
}
