// Prints "PASSED FAILED" from Jest's JSON report and its exit code.
const { readFileSync } = require('node:fs')

const [path, exitCode] = process.argv.slice(2)
const results = JSON.parse(readFileSync(path, 'utf8'))

// A file that could not load, or whose clean-up failed, has no failed test to show for it.
const brokenFiles = results.testResults.filter(
  (file) => file.status === 'failed' && !file.assertionResults.some((test) => test.status === 'failed'),
)
const failed = results.numFailedTests + brokenFiles.length

console.log(`${results.numPassedTests} ${failed === 0 && exitCode !== '0' ? 1 : failed}`)
