import type { OutgoingHttpHeaders } from 'node:http'
import { RetryableError, wasStale, type Upstream } from './upstreams'
import { traceHeaders } from './passed-headers'
import { refusalIn } from './refusal'

const SILENCE_MILLISECONDS = 10_000

/** A request of the gateway's own, with a short answer. Each is made so that it can be repeated. */
export function ask(upstream: Upstream, path: string, headers?: OutgoingHttpHeaders): Promise<string> {
  const sent = { ...headers, ...traceHeaders() }
  return new Promise((resolve, reject) => {
    const request = upstream.open({ method: 'GET', path, headers: sent }, SILENCE_MILLISECONDS, () => request.end())
    const fail = (error: Error): void => reject(new RetryableError(error, wasStale(request, error)))
    request.on('error', fail)
    request.on('response', (answer) => {
      let text = ''
      answer.setEncoding('utf8')
      answer.on('data', (piece: string) => (text += piece))
      answer.on('error', fail)
      answer.on('end', () => {
        if (answer.statusCode === 200) resolve(text)
        else fail(refusalIn(answer) ?? new Error(`${answer.statusCode} ${text.slice(0, 200)}`))
      })
    })
  })
}
