const { runnableShapes } = require('./packages/testing/dist/shapes')

const UNIT_TESTS = '\\.unit\\.test\\.ts$'

const SERVICES_TESTS = '\\.services\\.test\\.ts$'

const EMBEDDED_TESTS = '\\.embedded\\.test\\.ts$'

// `npm run soak` sets SOAK, which also makes the other proofs long.
const LEFT_OUT = process.env.SOAK ? [] : ['\\.soak\\.unit\\.test\\.ts$']

// The services shape runs every test on MariaDB. One process on MariaDB differs from it in the wiring alone, so that
// pairing runs the tests of storage and starting, and the rest only with EVERY_TEST=true.
const STORAGE_TESTS =
  '/src/(sync|items|revisions|vaults|sessions|events|embedded|import|journeys/schema)[/.].*test\\.ts$'

// Workspace packages resolve to their dist folders, so `npm run build` comes first.
const common = {
  roots: ['<rootDir>/packages'],
  modulePathIgnorePatterns: ['<rootDir>/packages/[^/]+/dist/.*package\\.json'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  setupFilesAfterEnv: ['<rootDir>/packages/testing/dist/jest/each-file.js'],
}

function behaviourProject(shape) {
  return {
    ...common,
    displayName: shape.name,
    testRegex: shape.name === 'mysql' && !process.env.EVERY_TEST ? STORAGE_TESTS : '/src/.*\\.test\\.ts$',
    testPathIgnorePatterns: ['/node_modules/', UNIT_TESTS, shape.name === 'services' ? EMBEDDED_TESTS : SERVICES_TESTS],
    globals: { notewardenShape: shape.name },
    // Jest runs this only when a test of the project is selected.
    globalSetup: shape.setup && `<rootDir>/packages/testing/dist/jest/${shape.setup}.js`,
  }
}

module.exports = {
  testTimeout: 60_000,
  // The tests mostly wait for their servers, so Jest's default of one worker on two cores would leave one idle.
  maxWorkers: Math.min(require('node:os').availableParallelism() + 1, 6),
  globalTeardown: '<rootDir>/packages/testing/dist/jest/after-run.js',
  projects: [
    { ...common, displayName: 'unit', testRegex: UNIT_TESTS, testPathIgnorePatterns: ['/node_modules/', ...LEFT_OUT] },
    ...runnableShapes().map(behaviourProject),
  ],
}
