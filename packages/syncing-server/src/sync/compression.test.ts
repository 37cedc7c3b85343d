import { API, aNote, useServer } from '@notewarden/testing'

const server = useServer()

it('compresses a large answer for a client that asks, and no other', async () => {
  const device = await server.register()
  await device.sync(Array.from({ length: 50 }, () => aNote()))
  const sync = (encoding, limit) =>
    device.request('POST', '/v1/items', { api: API, limit }, { 'Accept-Encoding': encoding })
  const answers = [await sync('br, gzip'), await sync('identity'), await sync('gzip;q=0'), await sync('gzip', 1)]
  expect(answers.map(({ headers }) => headers['content-encoding'])).toEqual(['gzip', undefined, undefined, undefined])
  expect(answers[0].data).toEqual(answers[1].data)
})
