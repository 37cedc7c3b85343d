import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const cleanUps: (() => unknown)[] = []

/** Runs when the test file ends, the latest first. */
export function cleanUpLater(action: () => unknown): void {
  cleanUps.push(action)
}

export async function cleanUp(): Promise<void> {
  const failures: unknown[] = []
  for (const action of cleanUps.splice(0).reverse()) {
    try {
      await action()
    } catch (error) {
      failures.push(error)
    }
  }
  if (failures.length > 0) throw failures[0]
}

/** A new folder that goes away when the test file ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'notewarden-test-'))
  cleanUpLater(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  return folder
}
