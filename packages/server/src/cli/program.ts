import { Command, InvalidArgumentError } from 'commander'
import { commandName, readVersion } from './installation'

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number.')
  return Number(text)
}

/** Each command is loaded when it is called, so that `status` does not pay for a server. */
export function createProgram(): Command {
  const program = new Command(commandName())
    .description('Notewarden, a sync server for the Standard Notes apps. Settings come from the environment and .env.')
    .version(readVersion())
    .enablePositionalOptions()
    .showHelpAfterError(`See "${commandName()} --help".`)

  program
    .command('start')
    .description('start in the background, and return once the server is healthy')
    .action(async () => (await import('../commands/start')).start())
  program
    .command('run')
    .description('run in the foreground, for systemd or a container')
    .action(async () => (await import('../commands/run')).run())
  program
    .command('stop')
    .description('finish the requests in flight, then stop')
    .action(async () => (await import('../commands/stop')).stop())
  program
    .command('status')
    .description('say whether the server runs (exit code 0: healthy, 1: not healthy, 3: stopped)')
    .action(async () => (await import('../commands/status')).status())
  program
    .command('logs')
    .description('show the end of the log')
    .option('-n, --lines <count>', 'how many lines to show', parseCount, 100)
    .option('-f, --follow', 'keep showing new lines', false)
    .action(async (options: { lines: number; follow: boolean }) => (await import('../commands/logs')).logs(options))
  program
    .command('setup')
    .description('write a .env that lists every setting, or check the one that exists')
    .action(async () => (await import('../commands/setup')).setup())
  program
    .command('test')
    .description('run the tests')
    .argument('[arguments...]', 'passed on to Jest')
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .action(async (jestArguments: string[]) => (await import('../commands/test')).test(jestArguments))
  program
    .command('version')
    .description('print the version')
    .action(() => console.log(`Notewarden ${readVersion()}`))
  return program
}
