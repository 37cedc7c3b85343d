import { SERVICE_NAMES, type ServiceName } from '@notewarden/domain-events'
import { Argument, Command, InvalidArgumentError, Option } from 'commander'
import type { SubscriptionOptions } from './commands/create-subscription'
import type { DecryptOptions } from './commands/decrypt'
import type { LogOptions } from './commands/logs'
import type { OffsiteTask } from './commands/offsite'
import { commandName, readVersion } from '@notewarden/platform/installation'
import { addExtensionCommands } from './extensions-program'
import { addNotesCommands } from './notes-program'
import { addUserCommands } from './users-program'

const LOGGING_PARTS = [
  'server',
  'api-gateway',
  ...['auth', 'syncing-server', 'files'].flatMap((name) => [name, `${name}-worker`]),
]

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number.')
  return Number(text)
}

function parseQuota(text: string): number {
  return text === 'unlimited' ? -1 : parseCount(text) * 1024 * 1024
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
    .action(async () => (await import('./commands/start')).start())
  program
    .command('run')
    .description('run in the foreground, for systemd or a container')
    .action(async () => (await import('./commands/run')).run())
  program
    .command('stop')
    .description('finish the requests in flight, then stop')
    .action(async () => (await import('./commands/stop')).stop())
  program
    .command('status')
    .description('say whether the server runs (exit code 0: healthy, 1: not healthy, 3: stopped)')
    .action(async () => (await import('./commands/status')).status())
  program
    .command('logs')
    .description('show the end of the log')
    .addArgument(new Argument('[part]', 'only the lines of this part').choices(LOGGING_PARTS))
    .option('-n, --lines <count>', 'how many lines to show', parseCount, 100)
    .option('-f, --follow', 'keep showing new lines', false)
    .action(async (part: string | undefined, options: LogOptions) =>
      (await import('./commands/logs')).logs(part, options),
    )
  addUserCommands(program)
  addNotesCommands(program)
  addExtensionCommands(program)
  program
    .command('create-subscription')
    .description('give an account a plan, in place of the one it has')
    .argument('<email>')
    .addOption(new Option('--plan <name>', 'the plan').choices(['PRO_PLAN', 'PLUS_PLAN']).default('PRO_PLAN'))
    .option('--ends-at <date>', 'when it ends, such as 2030-01-31 (default: never)')
    .option('--quota <MiB>', 'room for attachments, or "unlimited" (default: that of the plan)', parseQuota)
    .action(async (email: string, options: SubscriptionOptions) =>
      (await import('./commands/create-subscription')).createSubscription(email, options),
    )
  program
    .command('serve')
    .description('run the gateway or one service by itself, in the foreground')
    .addArgument(new Argument('<part>').choices(['api-gateway', ...SERVICE_NAMES]))
    .action(async (part: 'api-gateway' | ServiceName) => {
      const { runGateway, runService } = await import('@notewarden/server/parts')
      await (part === 'api-gateway' ? runGateway() : runService(part))
    })
  program
    .command('work')
    .description("run one service's worker by itself, in the foreground")
    .addArgument(new Argument('<service>').choices(SERVICE_NAMES))
    .action(async (service: ServiceName) => (await import('@notewarden/server/parts')).runWorker(service))
  program
    .command('accept-secrets')
    .description("make the secrets set here the installation's, after changing one on purpose")
    .action(async () => (await import('./commands/accept-secrets')).acceptCurrentSecrets())
  program
    .command('backup')
    .description('write the database, the attachments and the secrets into one file, while the server runs')
    .argument('[file]', 'a new file, a folder, or - for standard output')
    .option('--encrypt', 'ask for a passphrase, unless BACKUP_PASSPHRASE is set')
    .option('--passphrase-file <path>', 'encrypt with the first line of this file')
    .option('--snapshot', 'take a snapshot like the daily one')
    .option('--finish-copy', 'send the copy to S3_BACKUP_BUCKET_NAME that failed or was cut short')
    .option('--quiet', 'show no progress')
    .action(async (file: string | undefined, options: object) =>
      (await import('./commands/backup')).backup(file, options),
    )
  program
    .command('import')
    .description('bring a whole official installation into the stopped server')
    .argument('[source]', "the home server's data folder or SQLite file, a MySQL dump, or a mysql:// URL")
    .option('--uploads <folder>', 'the uploaded files, if they are not beside the source; alone, adds them afterwards')
    .option('--revisions <source>', 'a second dump or URL, where the history had a database of its own')
    .option('--time-zone <name>', "the old server's TZ, such as Europe/Berlin (default: what its items show)")
    .option('--encryption-key <hex>', "the old server's ENCRYPTION_SERVER_KEY")
    .option(
      '--skip-account <name or uuid>',
      'leave an account out; may be repeated',
      (one: string, all: string[] = []) => [...all, one],
    )
    .option('--dry-run', 'report without writing')
    .action(async (source: string | undefined, options: object) =>
      (await import('./commands/import')).importSource(source, options),
    )
  program
    .command('restore')
    .description('check a backup, a snapshot or the off-site copy, then replace the data of the stopped server with it')
    .argument('[file]', 'the backup, or - for standard input')
    .option('--offsite', 'restore from OFFSITE_URL')
    .option('--list', 'with --offsite: show the moments that can be had')
    .option('--at <time>', 'with --offsite: the last moment up to a time, such as "2030-01-31 14:30" or 2h (ago)')
    .option('--check', 'only check it')
    .option('--skip-damaged', 'restore all but the attachments that are damaged, and name those')
    .option('--passphrase-file <path>', 'decrypt with the first line of this file')
    .option('-y, --yes', 'accepted for scripts; nothing is asked, since the replaced data is kept')
    .action(async (file: string | undefined, options: object) =>
      (await import('./commands/restore')).restore(file, options),
    )
  program
    .command('offsite')
    .description('do now what the server does for the off-site copy by itself, or make this machine its writer')
    .addArgument(new Argument('<task>').choices(['send', 'tidy', 'check', 'take-over']))
    .option('--quiet', 'show no progress')
    .action(async (task: OffsiteTask, options: object) => (await import('./commands/offsite')).offsite(task, options))
  program
    .command('verify')
    .description('check the newest snapshot and the attachments against their checksums')
    .option('--quiet', 'show no progress')
    .action(async (options: object) => (await import('./commands/verify')).verify(options))
  program
    .command('accept-missing-data')
    .description('let the server start although a database or folder that it had is gone')
    .action(async () => (await import('./commands/accept-missing-data')).acceptMissingData())
  program
    .command('decrypt')
    .description("turn an account's backup, from an app or an e-mail, into Markdown files; needs no server")
    .argument('<backup...>', "the file or its zip, or all the parts that came by e-mail; also FileSafe's files")
    .requiredOption('--out <folder>', 'where the notes go; nothing in it is replaced')
    .option('--password-file <path>', "read the account's password from the first line of this file")
    .option(
      '--vault-password-file <path>',
      'the same for a vault with a password of its own; may be repeated',
      (path: string, paths: string[] = []) => [...paths, path],
    )
    .action(async (paths: string[], options: DecryptOptions) =>
      (await import('./commands/decrypt')).decrypt(paths, options),
    )
  program
    .command('doctor')
    .description('check the installation, keep nothing, and name the fix for each failure')
    .argument('[url]', 'also try this public address as an app would')
    .option('--mail-to <address>', 'send a test mail')
    .action(async (url: string | undefined, options: object) =>
      (await import('./commands/doctor')).doctor(url, options),
    )
  program
    .command('certificate')
    .description('show the certificate of TLS=acme or TLS=local, and the QR code for a phone')
    .option('--renew', "get a new one as soon as the authority's limits allow")
    .option('--new-authority', "with TLS=local: replace the server's authority, which each device must install anew")
    .option('-y, --yes', 'do not ask')
    .action(async (options: object) => (await import('./commands/certificate')).certificate(options))
  program
    .command('update')
    .description('fetch and build the next release, back up, and switch to it if it proves healthy')
    .option('--timeout <seconds>', 'how long the new release may take to become healthy', parseCount, 600)
    .action(async (options: { timeout: number }) => (await import('./commands/update')).update(options))
  program
    .command('cleanup')
    .description("stop the server and remove the installation's data, after asking")
    .option('-y, --yes', 'do not ask')
    .action(async (options: object) => (await import('./commands/cleanup')).cleanup(options))
  program
    .command('setup')
    .description(
      'ask a few questions and write .env; without a terminal, write one that lists every setting, or check it',
    )
    .action(async () => {
      if (process.stdin.isTTY && process.stdout.isTTY) await (await import('./setup/guided-setup')).guideThroughSetup()
      else (await import('./commands/setup')).setup()
    })
  program
    .command('test')
    .description(
      'run the quick tests; with --all, also MariaDB, the services shape, set-ups, packaging, updating and the proofs',
    )
    .argument('[arguments...]', 'passed on to Jest')
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .action(async (jestArguments: string[]) => (await import('./commands/test')).test(jestArguments))
  program
    .command('version')
    .description('print the version')
    .action(() => console.log(`Notewarden ${readVersion()}`))
  return program
}
