import { errorMessage, explainDatabaseError } from '@notewarden/platform'

/** A warning or a failure says what to do. */
export interface Finding {
  level: 'ok' | 'warn' | 'FAIL'
  text: string
}

export const ok = (text: string): Finding => ({ level: 'ok', text })
export const warn = (text: string): Finding => ({ level: 'warn', text })
export const fail = (text: string): Finding => ({ level: 'FAIL', text })

export type Check = () => Finding | Finding[] | Promise<Finding | Finding[]>

/** Prints each finding as it comes. A check that throws or hangs has failed, and the next one still runs. */
export class Report {
  readonly counts = { ok: 0, warn: 0, FAIL: 0 }

  /** Resolves to whether it passed. */
  async check(topic: string, check: Check, timeoutSeconds = 30): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined
    const deadline = new Promise<Finding>((resolve) => {
      const late = fail(`No answer in ${timeoutSeconds} seconds. Check the address and any firewall.`)
      timer = setTimeout(() => resolve(late), timeoutSeconds * 1000)
    })
    const found = await Promise.race([Promise.resolve().then(check), deadline]).catch((error) =>
      fail(explainDatabaseError(error) ?? errorMessage(error)),
    )
    clearTimeout(timer)
    const findings = [found].flat()
    for (const { level, text } of findings) {
      this.counts[level]++
      // Parts of the text come from other machines.
      console.log(`${level.padEnd(6)}${topic.padEnd(14)}${text.replace(/\p{Cc}+/gu, ' ')}`)
    }
    return findings.every(({ level }) => level !== 'FAIL')
  }
}
