import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { OperatorError, errorMessage } from './operator-error'
import type { Settings } from './settings/declarations'

type PemSetting = keyof Settings & `${string}_TLS_${string}_FILE`

export interface ClientTls {
  ca?: string
  cert?: string
  key?: string
}

function toPem(bytes: Buffer): string {
  const text = bytes.toString()
  // Windows exports a certificate as DER.
  return text.includes('-----BEGIN ') ? text : new X509Certificate(bytes).toString()
}

export function readPem(settings: Settings, name: PemSetting): string | undefined {
  const path = settings[name]
  try {
    return path === undefined ? undefined : toPem(readFileSync(path))
  } catch (error) {
    throw new OperatorError(`Cannot use ${path} (${errorMessage(error)}): make ${name} name a readable PEM file.`)
  }
}

/** What we trust and show when we connect to that server. */
export function readClientTls(settings: Settings, server: 'DB' | 'REDIS'): ClientTls {
  return {
    ca: readPem(settings, `${server}_TLS_CA_FILE`),
    cert: readPem(settings, `${server}_TLS_CERT_FILE`),
    key: readPem(settings, `${server}_TLS_KEY_FILE`),
  }
}
