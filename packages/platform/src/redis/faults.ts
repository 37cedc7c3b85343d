import { errorCode, errorMessage } from '../operator-error'

/** An ACL's refusal, or a command that is too new for this server or was renamed away. */
export function isForbidden(error: unknown): boolean {
  return /^(NOPERM|ERR unknown command)/.test(errorMessage(error))
}

const REMEDIES: [RegExp, string][] = [
  [/^(WRONGPASS|NOAUTH|ERR invalid password)/, 'check the user and the password in REDIS_URL'],
  [/^NOPERM.* keys? ?/, 'allow its user the keys ~CHANNEL:*, or set REDIS_EVENTS_CHANNEL to a prefix that it may use'],
  [/^(NOPERM|ERR unknown command)/, 'allow its user the commands that docs/databases.md lists'],
  [/^READONLY/, 'make REDIS_URL name the primary, and not a replica'],
  [/^(MOVED|CLUSTERDOWN|ERR SELECT is not allowed)/, 'use a Redis that is not in cluster mode'],
  [/^OOM/, 'raise its maxmemory'],
  [/^MISCONF/, 'free space on its disk, or turn its saving off'],
  [/^DENIED/, 'give Redis a password, and put it in REDIS_URL'],
  [/^ERR DB index/, 'correct the number at the end of REDIS_URL'],
  [/ALTNAME/, "make REDIS_URL's host a name in Redis's certificate"],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "renew Redis's certificate, or check the clock"],
  [/SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/, "set REDIS_TLS_CA_FILE to the authority that signed Redis's certificate"],
  [/ALERT_(CERTIFICATE_REQUIRED|UNKNOWN_CA|HANDSHAKE|BAD_CERT)/, 'set REDIS_TLS_CERT_FILE and REDIS_TLS_KEY_FILE'],
  [/ERR_OSSL/, 'check that REDIS_TLS_CERT_FILE and REDIS_TLS_KEY_FILE belong together'],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH/, 'that port does not speak TLS, so write REDIS_URL as redis://…'],
]

/** One sentence with the cause and the fix. Undefined for what may pass by itself. */
export function explainRedisError(error: unknown, channel = 'REDIS_EVENTS_CHANNEL'): string | undefined {
  // OpenSSL's own text is a line of source locations.
  const said = (error as { reason?: string }).reason ?? errorMessage(error)
  const [, remedy] = REMEDIES.find(([pattern]) => pattern.test(said) || pattern.test(errorCode(error) ?? '')) ?? []
  if (remedy === undefined) return undefined
  if (/^(WRONGPASS|NOAUTH)/.test(said)) return `Redis refuses the user or the password: ${remedy}.`
  const brief = said.replace(/, with args.*/s, '').slice(0, 200)
  return `Redis cannot be used (${brief}): ${remedy.replace('~CHANNEL', `~${channel}`)}.`
}
