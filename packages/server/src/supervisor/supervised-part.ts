import type { Logger } from '@notewarden/platform/logger'
import type { PartStatus } from '../lifecycle/instance'
import { nextDelay } from './back-off'
import { Child } from './child'
import type { PartLaunch } from './launches'

/** Keeps one part running, from its first successful start until it is told to stop. */
export class SupervisedPart {
  private child: Child | undefined
  private state: PartStatus['state'] = 'waiting'
  private restarts = 0
  private readyAt: number | undefined
  private delay: number | undefined
  private timer: NodeJS.Timeout | undefined
  private isWanted = true

  constructor(
    private readonly launch: PartLaunch,
    private readonly logger: Logger,
    private readonly onChange: () => void,
  ) {}

  get status(): PartStatus {
    const { name, port } = this.launch
    return { name, port, state: this.state, pid: this.child?.pid, restarts: this.restarts }
  }

  /** Rejects when the part ends before it is ready. */
  async start(): Promise<void> {
    const child = new Child(this.launch, this.logger)
    this.readyAt = undefined
    this.child = child
    this.enter('starting')
    void child.ended.then((how) => {
      this.child = undefined
      const { readyAt } = this
      const hasEverRun = readyAt !== undefined || this.restarts > 0
      if (!this.isWanted || !hasEverRun) {
        this.enter('stopped')
        return
      }
      this.restartLater(how, readyAt === undefined ? 0 : (performance.now() - readyAt) / 1000)
    })
    await child.ready
    this.readyAt = performance.now()
    if (this.isWanted) this.enter('running')
  }

  /** Leaves the process running, but it will be the last. */
  giveUpRestarts(): void {
    this.isWanted = false
    clearTimeout(this.timer)
  }

  async stop(timeoutSeconds: number): Promise<void> {
    this.giveUpRestarts()
    this.enter(this.child === undefined ? 'stopped' : 'stopping')
    await this.child?.stop(timeoutSeconds)
  }

  private restartLater(how: string, secondsUp: number): void {
    this.delay = nextDelay(this.delay, secondsUp)
    this.logger.warn(`${this.launch.name} ended (${how}), and starts again in ${this.delay} s.`)
    this.enter('waiting')
    this.timer = setTimeout(() => {
      this.restarts++
      this.start().then(
        () => this.logger.info(`${this.launch.name} is running again.`),
        // Its end is logged, and leads to the next attempt.
        () => undefined,
      )
    }, this.delay * 1000)
  }

  private enter(state: PartStatus['state']): void {
    this.state = state
    this.onChange()
  }
}
