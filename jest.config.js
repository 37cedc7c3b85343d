const { availableParallelism } = require('node:os')
const { buildArgv } = require('jest')
const { canRunBrowserTests } = require('./packages/testing/dist/programs')
const { runnableShapes } = require('./packages/testing/dist/shapes')

// A file's name says where it runs. Any other test is a behaviour test, and runs in every shape.
const UNIT_TESTS = '\\.unit\\.test\\.ts$'
const BROWSER_TESTS = '\\.browser\\.test\\.ts$'
const SERVICES_TESTS = '\\.services\\.test\\.ts$'
const EMBEDDED_TESTS = '\\.embedded\\.test\\.ts$'
const SOAK_TESTS = '\\.soak\\.unit\\.test\\.ts$'

// What the quick run leaves out, to stay under five minutes.
const LONG_TESTS = [
  '<rootDir>/tests/(packaging|updating|proof|setups)/',
  '<rootDir>/packages/importer/.*\\.unit\\.test\\.ts$',
  '/official-extensions\\.test\\.ts$',
  '/(official-app|official-vaults|mishaps|dishonest-server|super-model|official-import|old-versions|mail|passphrase|address)\\.(unit|browser)\\.test\\.ts$',
  '/(verification/damage|snapshots/snapshots|journeys/generated-requests)\\.test\\.ts$',
  '/(workspace|admin-page)\\.browser\\.test\\.ts$',
  '/(cli/src/notes/notes|importing/backups|formats/bad-input|exporting/round-trip)\\.unit\\.test\\.ts$',
  '/offsite/(keeping|restoring|targets)\\.unit\\.test\\.ts$',
  '/(restore|firefox|hostile-text|official-ordering|security-keys|appearance|phone|account|protection)\\.browser\\.test\\.ts$',
  '/(live-markdown|around-the-text|pictures|finding|tags|transfer|super-notes|vaults|editors|real-editors|blog)\\.browser\\.test\\.ts$',
]

// To keep CI under 40 minutes, these run in the services shape only with EVERY_TEST=true. They are slow there, and
// access.test.ts still calls each of their routes in it.
const SLOW_AS_SERVICES = [
  '/(verification/damage|proof/large-requests|journeys/(generated-requests|official-app)|cleanup/cleanup)\\.test\\.ts$',
  '/(share-links/share-links|snapshots/snapshots|wiring/missing-data|commands/users|mail/mail|plans/sharing)\\.test\\.ts$',
  '/(second-factors/(second-factors|official-app)|security-keys/security-keys|invites/invites)\\.test\\.ts$',
  // One process runs these on MariaDB.
  '/(embedded/embedded|sync/replay|revisions/revisions|importer/src/import)\\.test\\.ts$',
]

// The services shape runs all other tests on MariaDB. One process on MariaDB differs from it in the wiring alone,
// so that pairing runs the tests of storage and starting, and the rest only with EVERY_TEST=true.
const STORAGE_TESTS = [
  '/src/(sync|items|revisions|vaults|sessions|events|embedded)/.*test\\.ts$',
  '/packages/importer/src/.*test\\.ts$',
  '/tests/journeys/schema\\.test\\.ts$',
]

// Workspace packages resolve to their dist folders, which "./server.sh test" keeps up to date.
const common = {
  roots: ['<rootDir>/packages', '<rootDir>/tests'],
  modulePathIgnorePatterns: ['<rootDir>/packages/[^/]+/dist/.*package\\.json'],
  transform: { '\\.ts$|/@?lexical/.*\\.js$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  // Lexical comes only as ES modules.
  transformIgnorePatterns: ['/node_modules/(?!@?lexical/)'],
  setupFilesAfterEnv: ['<rootDir>/packages/testing/dist/jest/each-file.js'],
}

function unitProject(leftOut) {
  return {
    ...common,
    displayName: 'unit',
    testRegex: canRunBrowserTests() ? [UNIT_TESTS, BROWSER_TESTS] : UNIT_TESTS,
    // `npm run soak` sets SOAK, which also makes the other proofs long.
    testPathIgnorePatterns: process.env.SOAK ? leftOut : [...leftOut, SOAK_TESTS],
  }
}

function behaviourProject(shape, leftOut) {
  const ofOtherShape = shape.name === 'services' ? EMBEDDED_TESTS : SERVICES_TESTS
  const tooSlow = shape.name === 'services' && !process.env.EVERY_TEST ? SLOW_AS_SERVICES : []
  return {
    ...common,
    displayName: shape.name,
    testRegex: shape.name === 'mysql' && !process.env.EVERY_TEST ? STORAGE_TESTS : '\\.test\\.ts$',
    testPathIgnorePatterns: [...leftOut, UNIT_TESTS, BROWSER_TESTS, ofOtherShape, ...tooSlow],
    globals: { notewardenShape: shape.name },
    // Jest runs this only when a test of the project is selected.
    globalSetup: shape.setup && `<rootDir>/packages/testing/dist/jest/${shape.setup}.js`,
  }
}

function chooseProjects({ all, selectProjects, testPathPatterns, _: paths }) {
  const leftOut = ['/node_modules/']
  if (all || selectProjects) {
    return [unitProject(leftOut), ...runnableShapes().map((shape) => behaviourProject(shape, leftOut))]
  }
  // A file that is asked for by name runs once, however long it takes and whichever shape it needs.
  if (paths.length > 0 || testPathPatterns) {
    const [sqlite, services] = runnableShapes(['sqlite', 'services']).map((shape) => behaviourProject(shape, leftOut))
    return [unitProject(leftOut), sqlite, ...(services ? [{ ...services, testRegex: SERVICES_TESTS }] : [])]
  }
  leftOut.push(...LONG_TESTS)
  process.env.QUICK_TESTS = 'true'
  return [unitProject(leftOut), ...runnableShapes(['sqlite']).map((shape) => behaviourProject(shape, leftOut))]
}

module.exports = async () => ({
  testTimeout: 60_000,
  // The tests mostly wait for their servers, so Jest's default of one worker on two cores would leave one idle.
  maxWorkers: Math.min(availableParallelism() + 1, 6),
  globalSetup: '<rootDir>/packages/testing/dist/jest/before-run.js',
  globalTeardown: '<rootDir>/packages/testing/dist/jest/after-run.js',
  projects: chooseProjects(await buildArgv(process.argv.slice(2))),
})
