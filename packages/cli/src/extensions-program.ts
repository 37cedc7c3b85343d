import type { Command } from 'commander'
import type { ExtensionOptions } from './commands/extensions'

const load = (): Promise<typeof import('./commands/extensions')> => import('./commands/extensions')

export function addExtensionCommands(program: Command): void {
  const extensions = program.command('extensions').description('host editors and themes for the apps')
  const command = (usage: string, description: string): Command =>
    extensions.command(usage).description(description).option('--json', 'print JSON, for scripts')

  command('add <zip-or-folder>', 'host an editor or a theme, or a newer version of one').action(
    async (path: string, options: ExtensionOptions) => (await load()).add(path, options),
  )
  command('list', 'list them, each with the address to paste into an app').action(async (options: ExtensionOptions) =>
    (await load()).list(options),
  )
  command(
    'allow <identifier> [hosts...]',
    'set the hosts that one may contact: none by default, and "*" for any',
  ).action(async (identifier: string, hosts: string[], options: ExtensionOptions) =>
    (await load()).allow(identifier, hosts, options),
  )
  command('remove <identifier>', 'stop hosting one; the notes that were written with it stay')
    .option('-y, --yes', 'accepted for scripts; nothing is asked')
    .action(async (identifier: string, options: ExtensionOptions) => (await load()).remove(identifier, options))
}
