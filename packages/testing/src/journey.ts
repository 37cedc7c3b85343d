import { randomBytes } from 'node:crypto'
import { downloadFile, uploadFile } from './files'
import { aNote, edited } from './items'
import { TestSocket } from './sockets'
import type { TestServer } from './test-server'

/** What every set-up must carry: a sign-in, a live update, a large edit with its history, and an attachment. */
export async function expectEverydayUse(server: TestServer): Promise<void> {
  const phone = await server.register()
  const laptop = await server.signIn(phone)
  const socket = await TestSocket.of(laptop)
  const first = await phone.save(aNote({ content: "004:it's \\ 🌍" }))
  await socket.take('ITEMS_CHANGED_ON_SERVER')
  socket.socket.terminate()
  const second = await phone.save(aNote())
  const large = await phone.save(edited(second, { content: `004:${randomBytes(300_000).toString('hex')}` }))
  expect((await laptop.syncAll()).map(({ content }) => content)).toEqual([first.content, large.content])
  const history = await laptop.request<{ revisions: unknown[] }>('GET', `/v2/items/${first.uuid}/revisions`)
  expect(history.data.revisions).toHaveLength(1)
  const bytes = randomBytes(1000)
  expect(await downloadFile(laptop, await uploadFile(phone, bytes))).toEqual(bytes)
}
