import { createReadStream, createWriteStream, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { seal } from '../../../backup/src/archive/sealing'
import { scratchFolder, startServer } from '@notewarden/testing'

it('seals under the letters of a UTF-16 file, and opens what release 0.1.0 sealed under its bytes', async () => {
  const [server, folder] = [await startServer(), scratchFolder()]
  const [wide, plain, older, newer] = ['wide', 'plain', 'older', 'newer'].map((name) => join(folder, name))
  const bytes = Buffer.from('\ufefffär away\r\n', 'utf16le')
  writeFileSync(wide, bytes)
  // That release cut at the first LF, which here has a CR and a zero before it.
  const passphrase = bytes.toString().split('\n')[0]
  await server.command(['backup', plain])
  await pipeline(seal(createReadStream(plain), passphrase), createWriteStream(older))
  await server.command(['backup', newer, '--passphrase-file', wide])
  expect((await server.command(['restore', '--check', older, '--passphrase-file', wide])).stdout).toContain(
    'whole backup',
  )
  expect((await server.command(['restore', '--check', newer], { BACKUP_PASSPHRASE: 'fär away' })).stdout).toContain(
    'whole backup',
  )
})
