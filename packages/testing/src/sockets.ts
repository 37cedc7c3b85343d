import { once } from 'node:events'
import type { Push } from '@notewarden/protocol'
import { WebSocket } from 'ws'
import type { Device } from './device'
import { eventually } from './eventually'
import { dataOf } from './http'
import { cleanUpLater } from './scratch'

export async function socketTicket(device: Device): Promise<string> {
  return dataOf(await device.request<{ token: string }>('POST', '/v1/sockets/tokens', {}), 'The ticket').token
}

/** An app's websocket, with everything that it has received. */
export class TestSocket {
  readonly frames: Push[] = []
  /** Resolves to the close code. */
  readonly closed: Promise<number>

  private constructor(readonly socket: WebSocket) {
    socket.on('message', (data: Buffer) => this.frames.push(JSON.parse(data.toString()) as Push))
    socket.on('error', () => undefined)
    this.closed = new Promise((resolve) => socket.on('close', resolve))
    cleanUpLater(async () => socket.terminate())
  }

  /** Rejects with a message that holds the status when the server refuses. */
  static async dial(url: string): Promise<TestSocket> {
    const opened = new TestSocket(new WebSocket(url))
    await once(opened.socket, 'open')
    return opened
  }

  static async of(device: Device, url = `${device.url}/v1/sockets`): Promise<TestSocket> {
    return TestSocket.dial(`${url}?authToken=${await socketTicket(device)}`)
  }

  /** The oldest frame of this type that has not been taken yet. */
  take(type: Push['type']): Promise<Push | undefined> {
    return eventually(() => {
      const index = this.frames.findIndex((frame) => frame.type === type)
      if (index === -1) throw new Error(`No ${type} has arrived.`)
      return this.frames.splice(index, 1)[0]
    })
  }

  /** Resolves when everything that the server sent before has arrived. */
  async roundTrip(): Promise<void> {
    this.socket.ping()
    await once(this.socket, 'pong')
  }
}
