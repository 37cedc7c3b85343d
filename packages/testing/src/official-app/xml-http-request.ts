type Fetch = (url: string, options: RequestInit) => Promise<Response>

const DONE = 4

/** As much of it as the library's older client uses, for plugins and Listed. */
export function xmlHttpRequestOver(fetch: Fetch): new () => object {
  return class {
    readyState = 0
    status = 0
    responseText = ''
    response = ''
    onreadystatechange?: () => void
    private url = ''
    private method = ''
    private readonly headers: Record<string, string> = {}
    private answerHeaders = ''

    open(method: string, url: string): void {
      this.method = method.toUpperCase()
      this.url = url
    }

    setRequestHeader(name: string, value: string): void {
      this.headers[name] = value
    }

    getAllResponseHeaders(): string {
      return this.answerHeaders
    }

    send(body?: string): void {
      void this.exchange(body)
        .catch(() => (this.status = 0))
        .then(() => {
          this.readyState = DONE
          this.onreadystatechange?.()
        })
    }

    private async exchange(body: string | undefined): Promise<void> {
      const answer = await fetch(this.url, { method: this.method, headers: this.headers, body })
      this.status = answer.status
      answer.headers.forEach((value, name) => (this.answerHeaders += `${name}: ${value}\r\n`))
      this.responseText = await answer.text()
      this.response = this.responseText
    }
  }
}
