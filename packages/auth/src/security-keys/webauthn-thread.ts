import { join } from 'node:path'
import type { Piscina } from 'piscina'
import type * as worker from './webauthn-worker'

const IDLE_MILLISECONDS = 15_000
/** A thread that has not answered by then is replaced. */
const TIMEOUT_MILLISECONDS = 30_000

type Tasks = typeof worker

/** Merely loading the library takes a fifth of a second, which no sync should wait for. An idle thread ends. */
export class WebAuthnThread {
  private pool: Promise<Piscina> | undefined

  async run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    this.pool ??= import('piscina').then(
      ({ Piscina }) =>
        new Piscina({
          filename: join(__dirname, 'webauthn-worker.js'),
          name: 'readClientData',
          minThreads: 0,
          maxThreads: 1,
          idleTimeout: IDLE_MILLISECONDS,
          recordTiming: false,
        }),
    )
    const signal = AbortSignal.timeout(TIMEOUT_MILLISECONDS)
    return (await (await this.pool).run(input, { name, signal })) as Awaited<ReturnType<Tasks[Name]>>
  }
}
