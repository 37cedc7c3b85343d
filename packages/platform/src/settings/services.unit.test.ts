import { scratchFolder } from '@notewarden/testing'
import { loadSettings } from './load-settings'

const load = (environment) => loadSettings({ home: scratchFolder(), environment }).settings

it('refuses Redis with SQLite', () => {
  expect(() => load({ REDIS_URL: 'redis://127.0.0.1' })).toThrow('REDIS_URL needs DB_TYPE=mysql')
})

it.each([
  ['AUTH_SERVER_URL', 'http://a:1/, https://b', ['http://a:1', 'https://b']],
  ['DB_REPLICA_HOST', 'replica', { host: 'replica' }],
  ['DB_REPLICA_HOST', '::1', { host: '::1' }],
  ['DB_REPLICA_HOST', '[::1]:3307', { host: '::1', port: 3307 }],
])('reads %s=%s', (name, written, value) => {
  expect(load({ [name]: written })[name]).toEqual(value)
})

it.each([
  ['AUTH_SERVER_URL', 'http://a,'],
  ['AUTH_SERVER_URL', 'auth:3101'],
  ['FILES_SERVICE_URL', 'http://a/files'],
  ['REDIS_URL', 'cache:6379'],
  ['REDIS_URL', 'redis://cache/first'],
  ['DB_REPLICA_HOST', 'replica:99999'],
])('refuses %s=%s', (name, written) => {
  expect(() => load({ DB_TYPE: 'mysql', [name]: written })).toThrow(`${name} in the environment must be`)
})
