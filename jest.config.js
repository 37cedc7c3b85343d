const { runnableShapes } = require('./packages/testing/dist/shapes')

const UNIT_TESTS = '\\.unit\\.test\\.ts$'

const SERVICES_TESTS = '\\.services\\.test\\.ts$'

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
    testRegex: '/src/.*\\.test\\.ts$',
    testPathIgnorePatterns: ['/node_modules/', UNIT_TESTS, ...(shape.name === 'services' ? [] : [SERVICES_TESTS])],
    globals: { notewardenShape: shape.name },
    // Jest runs this only when a test of the project is selected.
    globalSetup: shape.setup && `<rootDir>/packages/testing/dist/jest/${shape.setup}.js`,
  }
}

module.exports = {
  testTimeout: 60_000,
  globalTeardown: '<rootDir>/packages/testing/dist/jest/after-run.js',
  projects: [{ ...common, displayName: 'unit', testRegex: UNIT_TESTS }, ...runnableShapes().map(behaviourProject)],
}
