import { describeOffsite } from './status'

it('does not call a copy empty that it has only failed to open', () => {
  const status = { place: '/copy', isStopped: false, lagSeconds: 0, lostParts: 0, problem: 'The passphrase is wrong.' }
  expect(describeOffsite(status)).toBe(
    'The off-site copy at /copy has nothing from this server yet. The passphrase is wrong.',
  )
})
