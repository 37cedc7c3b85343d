import { toMillis, type Reader } from '@notewarden/platform'
import { fail, ok, type Finding } from './findings'

const CLOCK_TOLERANCE_SECONDS = 30

export function compareClock(other: string, otherMilliseconds: number): Finding {
  const seconds = Math.round(Math.abs(Date.now() - otherMilliseconds) / 1000)
  return seconds <= CLOCK_TOLERANCE_SECONDS
    ? ok(`Agrees with ${other}.`)
    : fail(
        `${seconds} seconds away from ${other}, which breaks two-factor codes. Turn on NTP: "timedatectl set-ntp true".`,
      )
}

export async function checkClock(database: Reader | undefined): Promise<Finding[]> {
  const findings: Finding[] = []
  if (database?.dialect === 'mysql') {
    const row = await database.get<{ seconds: number }>('SELECT UNIX_TIMESTAMP() AS seconds')
    findings.push(compareClock('MySQL', Number(row?.seconds) * 1000))
  }
  const stored = await database?.get<{ newest: number | null }>('SELECT MAX(issued) AS newest FROM clocks')
  const newest = toMillis(Number(stored?.newest ?? 0))
  if (newest > Date.now() + CLOCK_TOLERANCE_SECONDS * 1000) {
    const when = new Date(newest).toISOString()
    findings.push(
      fail(`A change is dated ${when}, so the clock is behind or was ahead. Turn on NTP: "timedatectl set-ntp true".`),
    )
  } else if (newest > 0) findings.push(ok('No stored change lies in the future.'))
  return findings.length > 0
    ? findings
    : [ok(`${new Date(Date.now()).toISOString()}, with nothing here to compare it to.`)]
}
