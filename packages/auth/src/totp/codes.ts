const STEP_SECONDS = 30

export async function toBase32(bytes: Buffer): Promise<string> {
  const { Secret } = await import('otpauth')
  return Secret.fromHex(bytes.toString('hex')).base32
}

/** The time step that a code belongs to, give or take one of drift. No code fits a secret that is not base32. */
export async function stepOfCode(secret: string, code: string): Promise<number | undefined> {
  const base32 = secret.replace(/\s/g, '')
  const token = code.replace(/\s/g, '')
  if (!/^[a-z2-7]+=*$/i.test(base32) || !/^\d{6}$/.test(token)) return undefined
  const { Secret, TOTP } = await import('otpauth')
  const clock = { period: STEP_SECONDS, timestamp: Date.now() }
  const drift = TOTP.validate({ ...clock, token, secret: Secret.fromBase32(base32), digits: 6, window: 1 })
  return drift === null ? undefined : TOTP.counter(clock) + drift
}
