import { scratchFolder } from '@notewarden/testing'
import { loadSettings } from '../settings/load-settings'
import { forgetPlaces, refuseEmptiedDatabase, rememberPlaces } from '.'

const home = scratchFolder()
const at = (DB_HOST) =>
  loadSettings({ home, environment: { DB_TYPE: 'mysql', DB_HOST, DB_DATABASE: 'notes' } }).settings

beforeAll(() => (process.env.NOTEWARDEN_HOME = home))

it("knows a cluster's database by any of its nodes", () => {
  rememberPlaces(at('one, [::1]:3307'))
  expect(() => refuseEmptiedDatabase(at('three,[::1]:3307'))).toThrow('notes at three:3306, [::1]:3307 is empty')
  expect(() => refuseEmptiedDatabase(at('one'))).toThrow('is empty')
  expect(() => refuseEmptiedDatabase(at('three,four'))).not.toThrow()
  forgetPlaces(at('[::1]:3307,one'))
  expect(() => refuseEmptiedDatabase(at('one'))).not.toThrow()
})
