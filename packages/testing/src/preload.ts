// Loaded through NODE_OPTIONS into every process of a test server.
import { openSync, readSync } from 'node:fs'

const { NOTEWARDEN_TEST_CLOCK: clockFile, NOTEWARDEN_TEST_OWNER: owner } = process.env

function followClock(path: string): void {
  const descriptor = openSync(path, 'r')
  const offset = new Float64Array(1)
  const realNow = Date.now.bind(Date)
  Date.now = () => {
    readSync(descriptor, offset, 0, offset.byteLength, 0)
    return realNow() + (offset[0] ?? 0)
  }
}

/** A test run that is killed cannot stop its servers. */
function endWith(pid: number): void {
  setInterval(() => {
    try {
      process.kill(pid, 0)
    } catch {
      process.kill(process.pid, 'SIGKILL')
    }
  }, 1000).unref()
}

if (clockFile !== undefined) followClock(clockFile)
if (owner !== undefined) endWith(Number(owner))
