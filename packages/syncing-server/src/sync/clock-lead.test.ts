import { aNote, edited, useServer } from '@notewarden/testing'

const server = useServer()

const overwriteBlindly = (device, items) => device.request('POST', '/v1/items', { api: '20161215', items })
const aTag = () => aNote({ content_type: 'Tag', content: 'a', updated_at_timestamp: 0 })

it("does not let a stranger's repeated uploads push another account's clock ahead", async () => {
  const [stranger, victim] = [await server.register(), await server.register()]
  await overwriteBlindly(stranger, Array(10_000).fill(aTag()))
  await stranger.request('POST', '/v1/messages', { recipient_uuid: victim.userUuid, encrypted_message: 'x' })
  const { updated_at_timestamp } = await victim.save(aNote())
  expect(updated_at_timestamp / 1000).toBeLessThan(Date.now() + 1000)
})

it('lets the wall clock catch up when one item has run half a second ahead of it', async () => {
  const device = await server.register()
  const note = await device.save(aNote())
  // As after 900 saves in no time.
  const ahead = (Date.now() + 900) * 1000
  await server.query('UPDATE items SET updated_at = ? WHERE uuid = ?', [ahead, note.uuid])
  await server.query('UPDATE clocks SET issued = ? WHERE user_uuid = ?', [ahead, device.userUuid])
  const { updated_at_timestamp } = await device.save({ ...edited(note), updated_at_timestamp: ahead })
  expect(updated_at_timestamp).toBeGreaterThanOrEqual(ahead + 1000)
  expect(updated_at_timestamp / 1000).toBeLessThanOrEqual(Date.now() + 500)
})
