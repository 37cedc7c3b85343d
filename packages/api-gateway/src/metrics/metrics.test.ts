import { aNote, currentShape, useServer } from '@notewarden/testing'

const server = useServer()

it.each(['/metrics', '/admin/api/metrics'])('%s needs the admin token', async (path) => {
  expect((await server.request('GET', path)).status).toBe(401)
  expect((await server.admin('GET', path)).status).toBe(200)
})

it('counts requests by their pattern, and names no account', async () => {
  const device = await server.register()
  const note = await device.save(aNote())
  for (const uuid of [note.uuid, note.uuid, device.userUuid]) await device.request('GET', `/v1/items/${uuid}`)
  await device.request('GET', `/no/such/${device.email}`)

  const text = String((await server.admin('GET', '/metrics')).body)
  const part = currentShape().name === 'services' ? 'syncing-server' : 'server'
  const labels = `part="${part}",copy="1",method="GET",route="/v1/items/:itemUuid"`
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      `notewarden_up{part="${part}",copy="1"} 1`,
      `notewarden_http_requests_total{${labels},status="200"} 2`,
      `notewarden_http_requests_total{${labels},status="404"} 1`,
      `notewarden_http_request_duration_seconds_bucket{${labels},le="+Inf"} 3`,
      `notewarden_http_request_duration_seconds_count{${labels}} 3`,
      'notewarden_accounts 1',
      'notewarden_items 1',
      'notewarden_events_failing{service="auth"} 0',
    ]),
  )
  for (const secret of [device.email, device.userUuid, note.uuid]) expect(text).not.toContain(secret)
})
