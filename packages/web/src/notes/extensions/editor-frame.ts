// The sandboxed frame, and the envelope of its messages. Whatever comes out of it is a stranger's.
import { recordOf, isRecord, parseJson, randomUuid, type Content } from '@notewarden/client'

/** The server's policy for the page narrows this to what its operator allows. Never `allow-same-origin`. */
const SANDBOX = 'allow-scripts allow-modals allow-forms allow-downloads allow-popups allow-popups-to-escape-sandbox'

export interface EditorRequest {
  action: string
  data: Content
  reply: (data: object) => void
}

interface Owner {
  /** The page has loaded, and waits for `register`. */
  onLoad: () => void
  /** Another page has taken its place. */
  onLeave: () => void
  onRequest: (request: EditorRequest) => void
}

export class EditorFrame {
  readonly element = document.createElement('iframe')
  private readonly sessionKey = randomUuid()
  private readonly listening = new AbortController()
  private hasLoaded = false

  constructor(
    url: string,
    title: string,
    private readonly owner: Owner,
  ) {
    const { signal } = this.listening
    this.element.setAttribute('sandbox', SANDBOX)
    Object.assign(this.element, { title, referrerPolicy: 'no-referrer', src: url })
    this.element.addEventListener('load', () => this.onLoad(), { signal })
    addEventListener('message', (event) => this.receive(event), { signal })
  }

  register(componentData: Content, data: Content): void {
    this.post({ action: 'component-registered', sessionKey: this.sessionKey, componentData, data })
  }

  /** A sandboxed page has no origin to name. */
  post(message: object): void {
    this.element.contentWindow?.postMessage(message, '*')
  }

  remove(): void {
    this.listening.abort()
    this.element.remove()
  }

  private onLoad(): void {
    if (this.hasLoaded) this.owner.onLeave()
    else this.owner.onLoad()
    this.hasLoaded = true
  }

  private receive({ source, data }: MessageEvent<unknown>): void {
    if (source === null || source !== this.element.contentWindow) return
    const message = typeof data === 'string' ? parseJson(data) : data
    if (!isRecord(message) || message.sessionKey !== this.sessionKey || typeof message.action !== 'string') return
    const { action, messageId } = message
    this.owner.onRequest({
      action,
      data: recordOf(message.data),
      reply: (answer) => this.post({ action: 'reply', original: { action, messageId }, data: answer }),
    })
  }
}
