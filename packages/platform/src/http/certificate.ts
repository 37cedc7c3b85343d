import { X509Certificate, createPrivateKey } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { createSecureContext } from 'node:tls'
import type { Logger } from '../logger'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'

const LOOK_EVERY_MILLISECONDS = 1000

export interface CertificateFiles {
  certFile: string
  keyFile: string
}

/** In PEM. `cert` is the whole chain. */
export interface Certificate {
  cert: string
  key: string
}

export function certificateFiles({ TLS_CERT_FILE, TLS_KEY_FILE }: Settings): CertificateFiles | undefined {
  return TLS_CERT_FILE && TLS_KEY_FILE ? { certFile: TLS_CERT_FILE, keyFile: TLS_KEY_FILE } : undefined
}

function readPem(setting: string, path: string): Promise<string> {
  return readFile(path, 'utf8').catch((error: unknown) => {
    throw new OperatorError(
      `Cannot read ${path} (${errorCode(error)}): set ${setting} to a file that this user can read.`,
    )
  })
}

async function readPair({ certFile, keyFile }: CertificateFiles): Promise<Certificate> {
  return { cert: await readPem('TLS_CERT_FILE', certFile), key: await readPem('TLS_KEY_FILE', keyFile) }
}

function parseOr<Parsed>(parse: () => Parsed, problem: string): Parsed {
  try {
    return parse()
  } catch {
    throw new OperatorError(problem)
  }
}

function checkPair(pair: Certificate, { certFile, keyFile }: CertificateFiles): Certificate {
  const notWhole = `${certFile} is not a whole certificate chain in PEM: set TLS_CERT_FILE to one, such as fullchain.pem.`
  const leaf = parseOr(() => new X509Certificate(pair.cert), notWhole)
  const key = parseOr(
    () => createPrivateKey(pair.key),
    `${keyFile} is not a private key in PEM without a passphrase: set TLS_KEY_FILE to one.`,
  )
  if (!leaf.checkPrivateKey(key)) {
    throw new OperatorError(`${keyFile} is not the key of ${certFile}: set TLS_KEY_FILE and TLS_CERT_FILE to a pair.`)
  }
  parseOr(() => createSecureContext(pair), notWhole)
  return pair
}

export async function readCertificate(files: CertificateFiles): Promise<Certificate> {
  return checkPair(await readPair(files), files)
}

/**
 * Reads the files again and again, since a watcher misses swapped symlinks and mounted volumes. A change counts once it
 * has been read twice, because a chain that is written piece by piece looks whole after its first certificate.
 * Returns the function that ends it.
 */
export function followRenewals(
  files: CertificateFiles,
  first: Certificate,
  logger: Logger,
  use: (certificate: Certificate) => void,
): () => void {
  let handled = JSON.stringify(first)
  let lastSeen = handled

  async function look(): Promise<void> {
    const found = await readPair(files).catch(errorMessage)
    const seen = JSON.stringify(found)
    const isSettled = seen === lastSeen
    lastSeen = seen
    if (!isSettled || seen === handled) return
    handled = seen
    if (typeof found === 'string') throw new OperatorError(found)
    use(checkPair(found, files))
    logger.info(`Loaded the renewed certificate, valid until ${new X509Certificate(found.cert).validTo}.`)
  }

  const warn = (error: unknown): unknown => logger.warn(`Keeping the earlier certificate. ${errorMessage(error)}`)
  const timer = setInterval(() => void look().catch(warn), LOOK_EVERY_MILLISECONDS).unref()
  return () => clearInterval(timer)
}
