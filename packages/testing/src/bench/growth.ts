import { once } from 'node:events'
import type { Invite, Vault } from '@notewarden/protocol'
import { WebSocket } from 'ws'
import { cleanUpLater } from '../scratch'
import { BenchDevice, aFullNote } from './client'
import { inTurns, memoryOf, quantile, repeatWhile, secondsOf, type Report, type Step } from './measure'
import type { Target } from './targets'
import { gatherCrowd, measureAccount, measureRates } from './workloads'

/** Cheap sign-ups, and a revision for every edit. */
export const GROWTH_SETTINGS = { PASSWORD_HASH_COST: '4', REVISIONS_FREQUENCY: '0' }

const SIZES = { accounts: 10_000, notes: [10_000, 100_000], revisions: 1000, members: 50, sockets: 5000 }

async function medianMilliseconds(step: Step, times = 200): Promise<number> {
  return 1000 * quantile(await inTurns(times, 1, () => secondsOf(step)), 0.5)
}

async function measureOneDevice(device: BenchDevice, report: Report): Promise<void> {
  report('poll_ms', await medianMilliseconds(() => device.sync()))
  report('edit_ms', await medianMilliseconds(await device.editor()))
}

async function measureHistory(device: BenchDevice, report: Report): Promise<void> {
  const { uuid } = aFullNote()
  const edit = await device.editor({ uuid })
  await inTurns(SIZES.revisions, 1, edit)
  report('list_ms', await medianMilliseconds(() => device.call('GET', `/v2/items/${uuid}/revisions`), 20))
  report('edit_ms', await medianMilliseconds(edit))
}

async function measureVault(owner: BenchDevice, others: readonly BenchDevice[], report: Report): Promise<void> {
  const { uuid } = (await owner.call<{ sharedVault: Vault }>('POST', '/v1/shared-vaults')).sharedVault
  const path = `/v1/shared-vaults/${uuid}/invites`
  for (const member of others) {
    const offer = { recipient_uuid: member.signedIn.user.uuid, encrypted_message: 'key', permission: 'write' }
    await member.call(
      'POST',
      `${path}/${(await owner.call<{ invite: Invite }>('POST', path, offer)).invite.uuid}/accept`,
    )
  }
  report(
    'edit_ms',
    await medianMilliseconds(await owner.editor({ shared_vault_uuid: uuid, key_system_identifier: 'keys' })),
  )
  report('poll_ms', await medianMilliseconds(() => owner.sync()))
}

async function openSockets(devices: BenchDevice[]): Promise<void> {
  await inTurns(devices.length, 8, async () => {
    const device = devices.pop()
    const ticket = await device?.call<{ token: string }>('POST', '/v1/sockets/tokens', {})
    const socket = new WebSocket(`${device?.url.replace('http', 'ws')}/v1/sockets?authToken=${ticket?.token}`)
    cleanUpLater(() => socket.terminate())
    await once(socket, 'open')
  })
}

export async function measureGrowth({ url, pids }: Target, seconds: number, report: Report): Promise<void> {
  const under =
    (prefix: string): Report =>
    (name, value) =>
      report(`${prefix}_${name}`, value)
  const crowd = await gatherCrowd(url)
  const bystander = await BenchDevice.register(url)
  await measureRates(crowd, seconds, under('small'))
  await measureOneDevice(bystander, under('small'))

  const accounts = await inTurns(SIZES.accounts, 8, () => BenchDevice.register(url))
  for (const count of SIZES.notes) {
    const reportOf = under(`${count}_notes`)
    const owner = await measureAccount(url, count, reportOf, async (name, step) => {
      let isRunning = true
      const waits = repeatWhile([() => bystander.sync()], () => isRunning)
      const duration = await secondsOf(step).finally(() => (isRunning = false))
      reportOf(`${name}_longest_poll_ms`, quantile(await waits, 1))
      return duration
    })
    await measureOneDevice(owner, reportOf)
  }
  await measureHistory(bystander, under(`${SIZES.revisions}_revisions`))
  await measureVault(bystander, accounts.slice(1 - SIZES.members), under(`${SIZES.members}_members`))

  const memory = (): number => (pids.length > 0 ? memoryOf(pids, 'VmRSS') : NaN)
  const before = memory()
  await openSockets(accounts.slice(0, SIZES.sockets))
  report(`${SIZES.sockets}_sockets_added_mb`, memory() - before)
  await measureRates(crowd, seconds, under('grown'))
}
