import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { anInstallation, createMigratedDatabase, eventually, send } from '@notewarden/testing'

it('rotates the log of a server in the background, and keeps five files', async () => {
  const { data, url, notewarden } = await anInstallation()
  const log = (number = '') => join(data, `server${number}.log`)
  mkdirSync(data)
  writeFileSync(log(), '\n'.repeat(10 * 1024 * 1024 - 5000))
  for (const number of [1, 2, 3, 4]) writeFileSync(log(number), `old ${number}`)
  await notewarden('start', { ...(await createMigratedDatabase()), LOG_LEVEL: 'http' })

  for (let count = 0; count < 100; count++) await send(url, 'GET', '/v1/meta')
  await send(url, 'GET', '/v1/sessions')
  await eventually(() => expect(readFileSync(log(), 'utf8').slice(0, 50_000)).toContain('GET /v1/sessions'))
  expect(statSync(log(1)).size).toBeGreaterThan(10_000_000)
  expect(existsSync(log(4)) && readFileSync(log(4), 'utf8')).toBe('old 3')
  expect(readdirSync(data).filter((name) => name.endsWith('.log'))).toHaveLength(5)
})
