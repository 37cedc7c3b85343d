const base = ['protocol', 'domain-events', 'platform']
const services = ['auth', 'syncing-server', 'files', 'api-gateway']

const mayImport = {
  protocol: [],
  'domain-events': ['protocol'],
  platform: ['protocol', 'domain-events'],
  ...Object.fromEntries(services.map((name) => [name, base])),
  backup: [...base, ...services],
  importer: [...base, ...services, 'backup'],
  server: [...base, ...services, 'backup', 'importer'],
  cli: [...base, ...services, 'backup', 'importer', 'server', 'client', 'exchange'],
  client: ['protocol'],
  exchange: ['client', 'protocol'],
  web: ['exchange', 'client', 'protocol'],
  // Tests see the server as the apps do: from outside.
  testing: ['protocol', 'client', 'exchange'],
}

const exceptions = {
  // Tests look into SQLite files with the driver that platform picks.
  testing: ['^packages/platform/dist/database/sqlite-files'],
  // A blog reads a note as the apps do. Nothing of their encryption is within its reach.
  'syncing-server': ['^packages/client/dist/(content|formats|markup)/'],
}

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([name, others]) => ({
      name: `borders-of-${name}`,
      severity: 'error',
      from: { path: `^packages/${name}/` },
      to: { path: '^packages/', pathNot: [`^packages/(${[name, ...others].join('|')})/`, ...(exceptions[name] ?? [])] },
    })),
    {
      name: 'every-package-has-borders',
      severity: 'error',
      from: { path: '^packages/', pathNot: `^packages/(${Object.keys(mayImport).join('|')})/` },
      to: {},
    },
    {
      name: 'runs-in-a-browser',
      severity: 'error',
      from: { path: '^packages/(protocol|client|exchange)/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'official-client-is-for-tests-only',
      severity: 'error',
      from: { pathNot: '^packages/testing/' },
      to: { path: '@standardnotes' },
    },
    {
      name: 'one-module-knows-the-sqlite-driver',
      severity: 'error',
      from: { pathNot: '^packages/platform/src/database/sqlite-driver\\.ts$' },
      to: { path: 'better-sqlite3' },
    },
    { name: 'no-cycles-between-folders', severity: 'error', scope: 'folder', from: {}, to: { circular: true } },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-missing-modules', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    // A test may import whatever it needs.
    exclude: { path: '\\.test\\.ts$' },
    doNotFollow: { path: ['node_modules', '/dist/'] },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default', 'import'] },
  },
}
