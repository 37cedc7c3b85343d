import { letOthersIn } from '../../slices'
import { TooManyAtOnce } from '../wire/errors'

interface Line {
  working: number
  waiting: (() => void)[]
}

/** The server works on a few requests of an account at a time. Its others wait, and nobody else waits for them. */
export class Turns {
  private readonly lines = new Map<string, Line>()

  /** `maxWaiting` is needed beside the limit on connections, which stops counting a request when its client hangs up. */
  constructor(
    private readonly atOnce: number,
    private readonly maxWaiting: number,
  ) {}

  async begin(account: string): Promise<void> {
    const line = this.lines.get(account) ?? { working: 0, waiting: [] }
    this.lines.set(account, line)
    if (line.working < this.atOnce) line.working++
    else if (line.waiting.length < this.maxWaiting) await new Promise<void>((resolve) => line.waiting.push(resolve))
    else throw new TooManyAtOnce(`${this.maxWaiting} of your requests wait already (MAX_CONNECTIONS_PER_ACCOUNT).`)
    await letOthersIn()
  }

  end(account: string): void {
    const line = this.lines.get(account)
    if (line === undefined) return
    const next = line.waiting.shift()
    if (next === undefined) line.working--
    else next()
    if (line.working === 0) this.lines.delete(account)
  }
}
