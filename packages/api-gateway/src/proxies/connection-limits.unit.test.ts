import { EventEmitter } from 'node:events'
import { loadSettings } from '@notewarden/platform'
import { scratchFolder } from '@notewarden/testing'
import { RequestsUnderWay } from './connection-limits'

it('keeps room behind one address for an account, whatever a few others hold', () => {
  const underWay = new RequestsUnderWay(loadSettings({ home: scratchFolder(), environment: {} }).settings)

  function takeAll(identity) {
    for (let count = 0; ; count++) {
      const response = Object.assign(new EventEmitter(), { req: { socket: {} } })
      try {
        underWay.countAddress('192.0.2.1', response)
        underWay.countCaller(identity, '192.0.2.1', response)
      } catch {
        return count
      }
    }
  }

  const accounts = ['a', 'b', 'c'].map((userUuid) => ({ kind: 'user', caller: { userUuid } }))
  expect([accounts[0], accounts[1], { kind: 'nobody' }, accounts[2]].map(takeAll)).toEqual([256, 255, 64, 16])
})
