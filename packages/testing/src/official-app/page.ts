import { readFileSync } from 'node:fs'
import { compileFunction, runInThisContext } from 'node:vm'
import { xmlHttpRequestOver } from './xml-http-request'

// Node's own globals, not Jest's copies: libsodium tells byte arrays by `instanceof`.
const realm = runInThisContext('globalThis') as typeof globalThis

/** Intervals this long never fire, so that an app syncs only when its test says so. */
const AUTO_SYNC_MILLISECONDS = 30_000

/** Enough of a browser tab to run the library's bundles. It can reach one server and nothing else. */
export class Page {
  /** Each request as `METHOD /path STATUS`. */
  readonly requests: string[] = []
  readonly refusedUrls: string[] = []
  readonly console: unknown[][] = []
  private readonly timers = new Set<NodeJS.Timeout>()
  private readonly globals: Record<string, unknown>
  private isClosed = false

  constructor(private readonly serverUrl: string) {
    const ignore = (): void => undefined
    const record = (...parts: unknown[]): unknown => this.console.push(parts)
    const window = {
      crypto: realm.crypto,
      location: new URL(serverUrl),
      addEventListener: ignore,
      removeEventListener: ignore,
    }
    this.globals = {
      window,
      self: window,
      navigator: { userAgent: 'Notewarden tests', language: 'en' },
      console: { log: record, info: record, debug: record, warn: record, error: record },
      fetch: (request: Request | string, options?: RequestInit) => this.fetch(new realm.Request(request, options)),
      setTimeout: (action: () => void, delay?: number) => this.track(setTimeout(action, delay)),
      setInterval: (action: () => void, delay = 0) =>
        delay < AUTO_SYNC_MILLISECONDS ? this.track(setInterval(action, delay)) : undefined,
      process: undefined,
      // The library reads this constant even when it has no socket.
      WebSocket: { OPEN: 1 },
      XMLHttpRequest: xmlHttpRequestOver((url, options) => this.fetch(new realm.Request(url, options))),
    }
  }

  /** Runs a UMD bundle afresh, so that two apps share no state. */
  load<Exports>(bundle: string): Exports {
    const filename = require.resolve(bundle)
    const module = { exports: {} }
    const scope = { ...this.globals, module, exports: module.exports }
    const run = compileFunction(readFileSync(filename, 'utf8'), Object.keys(scope), { filename })
    Reflect.apply(run, undefined, Object.values(scope))
    return module.exports as Exports
  }

  close(): void {
    this.isClosed = true
    for (const timer of this.timers) clearTimeout(timer)
  }

  private track(timer: NodeJS.Timeout): NodeJS.Timeout {
    if (this.isClosed) clearTimeout(timer)
    else this.timers.add(timer)
    return timer
  }

  private async fetch(request: Request): Promise<Response> {
    const { protocol, origin, pathname } = new URL(request.url)
    // libsodium fetches its WebAssembly from its own text.
    if (protocol === 'data:') return realm.fetch(request)
    if (this.isClosed || origin !== new URL(this.serverUrl).origin) {
      this.refusedUrls.push(request.url)
      throw new TypeError(`The app may not reach ${request.url}.`)
    }
    const response = await realm.fetch(request, { redirect: 'error' })
    this.requests.push(`${request.method} ${pathname} ${response.status}`)
    return response
  }
}
