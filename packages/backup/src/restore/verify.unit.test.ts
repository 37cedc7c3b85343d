import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { OperatorError } from '@notewarden/platform'
import { scratchFolder } from '@notewarden/testing'
import fc from 'fast-check'
import { NO_PROGRESS } from '@notewarden/platform/operator'
import { openBackupFile } from '../archive/archive-reader'
import { writeArchive } from '../archive/archive-writer'
import { seal } from '../archive/sealing'
import { verifyBackup } from './verify'

const path = join(scratchFolder(), 'backup')

function anArchive(header = {}, padding = 700) {
  return writeArchive(async (writer) => {
    const fields = {
      format: 1,
      release: '0',
      createdAt: '2026-01-01T00:00:00Z',
      migrations: [],
      secrets: {},
      keyFingerprint: '',
    }
    await writer.addText('notewarden.json', JSON.stringify({ ...fields, ...header }))
    await writer.add('tables/items/1.json', padding, [randomBytes(padding)])
    const manifest = { format: 1, rows: {}, checksums: writer.checksums, sharedParts: [], missingParts: [] }
    await writer.addText('manifest.json', JSON.stringify(manifest))
  })
}

async function verify(bytes) {
  writeFileSync(path, bytes)
  return verifyBackup(await openBackupFile(path, async () => 'secret'), NO_PROGRESS)
}

const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1)

it('refuses any changed byte, any cut and any addition', async () => {
  const bytes = await buffer(anArchive())
  await expect(verify(bytes)).resolves.toMatchObject({ header: { format: 1 } })
  const property = fc.asyncProperty(fc.noBias(fc.nat(bytes.length - 1)), async (at) => {
    for (const mangled of [flipped(bytes, at), bytes.subarray(0, at), Buffer.concat([bytes, bytes.subarray(at)])]) {
      await expect(verify(mangled)).rejects.toBeInstanceOf(OperatorError)
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})

it('refuses an encrypted backup that is changed, or cut at the end of a block', async () => {
  const bytes = await buffer(seal(anArchive({}, 300_000), 'secret'))
  await expect(verify(bytes)).resolves.toMatchObject({ header: { format: 1 } })
  for (const mangled of [
    flipped(bytes, bytes.length - 1),
    bytes.subarray(0, 60 + 256 * 1024 + 17),
    bytes.subarray(0, 30),
  ]) {
    await expect(verify(mangled)).rejects.toThrow(/damaged/)
  }
})

it.each([{ format: 2 }, { migrations: ['Future1900000000000'] }])('refuses a newer backup: %j', async (header) => {
  await expect(verify(await buffer(anArchive(header)))).rejects.toThrow(/newer release/)
})
