import { execFileSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from './scratch'

export interface TestCertificate {
  certFile: string
  keyFile: string
  pem: string
}

/** Self-signed, for localhost and 127.0.0.1. */
export function aCertificate(): TestCertificate {
  const folder = scratchFolder()
  const certFile = join(folder, 'cert.pem')
  const keyFile = join(folder, 'key.pem')
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 30'.split(' ')
  const names = ['-subj', `/CN=${randomUUID()}`, '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1']
  execFileSync('openssl', [...request, ...names, '-out', certFile, '-keyout', keyFile], { stdio: 'pipe' })
  return { certFile, keyFile, pem: readFileSync(certFile, 'utf8') }
}
