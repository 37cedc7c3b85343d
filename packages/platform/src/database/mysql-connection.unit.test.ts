import { once } from 'node:events'
import { createServer } from 'node:net'
import { LOOPBACK, cleanUpLater } from '@notewarden/testing'
import { createConnection } from 'mysql2'
import { MysqlConnection } from './mysql-connection'
import { mysqlPlaces } from './mysql-target'

it.each([
  ['recurring', 'short', true],
  ['large', 'a'.repeat(300_000), false],
])('gives up on a %s statement that the server never prepares', async (_, value, isRecurring) => {
  const silent = createServer((socket) => cleanUpLater(() => socket.destroy())).listen(0, LOOPBACK)
  await once(silent, 'listening')
  cleanUpLater(() => silent.close())
  const driver = createConnection({ host: LOOPBACK, port: silent.address().port, connectTimeout: 0 })
  const connection = new MysqlConnection(driver, { timeoutMilliseconds: 50 })
  await expect(connection.query('SELECT ?', [value], { isRecurring })).rejects.toMatchObject({ status: 503 })
  expect(connection.isBroken).toBe(true)
})

it('refuses a port that cannot be one', () => {
  expect(() => mysqlPlaces('one,two:99999', 3306)).toThrow('two:99999 is above 65535')
})
