/** A user agent in words, for a list of sessions. */
export async function describeDevice(userAgent: string | null): Promise<string> {
  if (!userAgent) return 'Unknown Client on Unknown OS'
  if (/okhttp/i.test(userAgent)) return 'Android'
  const { default: Bowser } = await import('bowser')
  const { browser, os } = Bowser.parse(userAgent)
  const desktopVersion = /StandardNotes\/(\d+\.\d+\.\d+)/.exec(userAgent)?.[1]
  const client = desktopVersion
    ? ['Standard Notes Desktop', desktopVersion]
    : [browser.name || 'Unknown Client', browser.version]
  return [...client, 'on', os.name || 'Unknown OS', os.versionName ?? os.version].filter(Boolean).join(' ')
}
