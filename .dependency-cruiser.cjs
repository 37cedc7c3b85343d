const base = ['protocol', 'domain-events', 'platform']
const services = ['auth', 'syncing-server', 'files', 'api-gateway']

const mayImport = {
  protocol: [],
  'domain-events': ['protocol'],
  platform: ['protocol', 'domain-events'],
  ...Object.fromEntries(services.map((name) => [name, base])),
  server: [...base, ...services, 'client'],
  client: ['protocol'],
  web: ['client', 'protocol'],
  // Tests see the server as the apps do: from outside.
  testing: ['protocol', 'client'],
}

const tests = '\\.test\\.ts$'

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([name, others]) => ({
      name: `borders-of-${name}`,
      severity: 'error',
      from: { path: `^packages/${name}/`, pathNot: tests },
      to: { path: '^packages/', pathNot: `^packages/(${[name, ...others].join('|')})/` },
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
      from: { path: '^packages/(protocol|client)/', pathNot: tests },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'official-client-is-for-tests-only',
      severity: 'error',
      from: { pathNot: [tests, '^packages/testing/'] },
      to: { path: '@standardnotes' },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-missing-modules', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: ['node_modules', '/dist/'] },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default', 'import'] },
  },
}
