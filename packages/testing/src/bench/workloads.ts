import assert from 'node:assert/strict'
import { randomBytes, randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ItemVersion } from '@notewarden/protocol'
import { API } from '../device'
import { BenchDevice, aFullNote, callJson, exchange, open } from './client'
import { inTurns, memoryOf, repeatFor, secondsOf, type Report, type Step } from './measure'
import type { Target } from './targets'

const DEVICES = 32
const CHUNK_BYTES = 5_000_000
const SLOW_LINK_BYTES_PER_SECOND = 1_250_000

export interface Sizes {
  seconds: number
  notes: number
  fileMegabytes: number
}

export interface Crowd {
  devices: BenchDevice[]
  polls: Step[]
  edits: Step[]
}

export async function measureFloor(url: string, report: Report): Promise<void> {
  const steps = Array<Step>(DEVICES).fill(() => callJson(url, 'POST', { api: API, items: [], limit: 150 }))
  await repeatFor(steps, 1)
  report('floor_requests_per_s', (await repeatFor(steps, 3)).perSecond)
}

export async function gatherCrowd(url: string): Promise<Crowd> {
  const devices = await inTurns(DEVICES, 2, () => BenchDevice.register(url))
  const edits: Step[] = []
  for (const device of devices) {
    await device.sync(Array.from({ length: 99 }, () => aFullNote()))
    edits.push(await device.editor())
    await device.pull()
  }
  const polls = devices.map((device) => async () => assert.equal((await device.sync()).retrieved_items.length, 0))
  return { devices, polls, edits }
}

export async function measureRates({ polls, edits }: Crowd, seconds: number, report: Report): Promise<void> {
  await repeatFor(polls, 1)
  report('polls_per_s', (await repeatFor(polls, seconds)).perSecond)
  await repeatFor(edits, 1)
  report('edits_per_s', (await repeatFor(edits, seconds)).perSecond)
}

/** `watch` runs around the download and the integrity check. */
export async function measureAccount(
  url: string,
  count: number,
  report: Report,
  watch = (_name: string, step: Step): Promise<number> => secondsOf(step),
): Promise<BenchDevice> {
  const owner = await BenchDevice.register(url)
  const contents = new Map<string, unknown>()
  const versions = [] as ItemVersion[]
  let seconds = 0
  while (contents.size < count) {
    const notes = Array.from({ length: Math.min(150, count - contents.size) }, () => aFullNote())
    for (const { uuid, content } of notes) contents.set(uuid, content)
    seconds += await secondsOf(async () => {
      for (const { uuid, updated_at_timestamp } of (await owner.sync(notes)).saved_items) {
        versions.push({ uuid, updated_at_timestamp })
      }
    })
  }
  report('upload_notes_per_s', count / seconds)

  const fresh = await owner.another()
  const download = (): Promise<void> =>
    fresh.pull((items) => items.forEach(({ uuid, content }) => contents.get(uuid) === content && contents.delete(uuid)))
  report('download_notes_per_s', count / (await watch('download', download)))
  assert.equal(contents.size, 0, 'A note came back changed, or not at all.')

  // Built beforehand, so that this process is free to notice a stall of the server.
  const body = Buffer.from(JSON.stringify({ api: API, integrityPayloads: versions }))
  const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${owner.signedIn.session.access_token}` }
  const check = async (): Promise<void> =>
    assert.match(String(await exchange(`${url}/v1/items/check-integrity`, 'POST', headers, body)), /"mismatches":\[\]/)
  report('integrity_check_ms', 1000 * (await watch('integrity_check', check)))
  return owner
}

/** The first page of a sync, read at 10 Mbit/s. */
async function measureSlowLink({ url, signedIn }: BenchDevice, report: Report): Promise<void> {
  for (const encoding of ['identity', 'gzip']) {
    const headers = {
      'Content-Type': 'application/json',
      'Accept-Encoding': encoding,
      Authorization: `Bearer ${signedIn.session.access_token}`,
    }
    const seconds = await secondsOf(async () => {
      const answer = await open(`${url}/v1/items`, 'POST', headers, JSON.stringify({ api: API }))
      for await (const piece of answer as AsyncIterable<Buffer>) {
        await sleep((1000 * piece.length) / SLOW_LINK_BYTES_PER_SECOND)
      }
    })
    report(`slow_link_page_${encoding}_ms`, 1000 * seconds)
  }
}

async function measureFile(owner: BenchDevice, megabytes: number, report: Report): Promise<void> {
  const chunk = randomBytes(CHUNK_BYTES + 17)
  const remoteIdentifier = randomUUID()
  const count = Math.ceil((megabytes * 1_000_000) / CHUNK_BYTES)
  const withToken = async (
    operation: string,
  ): Promise<(method: string, path: string, headers?: object, body?: Buffer) => Promise<Buffer>> => {
    const resources = [{ remoteIdentifier, unencryptedFileSize: count * CHUNK_BYTES }]
    const { valetToken } = await owner.call<{ valetToken: string }>('POST', '/v1/files/valet-tokens', {
      operation,
      resources,
    })
    return (method, path, headers, body) =>
      exchange(`${owner.url}/v1/files${path}`, method, { 'x-valet-token': valetToken, ...headers }, body)
  }
  const write = await withToken('write')
  const read = await withToken('read')
  const upload = async (): Promise<void> => {
    await write('POST', '/upload/create-session')
    for (let id = 1; id <= count; id++) {
      await write('POST', '/upload/chunk', { 'x-chunk-id': id, 'Content-Type': 'application/octet-stream' }, chunk)
    }
    await write('POST', '/upload/close-session')
  }
  const download = async (): Promise<void> => {
    for (let index = 0; index < count; index++) {
      assert.ok(
        chunk.equals(await read('GET', '', { Range: `bytes=${index * chunk.length}-`, 'x-chunk-size': chunk.length })),
      )
    }
  }
  report('file_upload_mb_per_s', (count * 5) / (await secondsOf(upload)))
  report('file_download_mb_per_s', (count * 5) / (await secondsOf(download)))
}

export async function measureEveryday(
  { url, pids }: Target,
  { seconds, notes, fileMegabytes }: Sizes,
  report: Report,
): Promise<void> {
  if (pids.length > 0) report('memory_at_rest_mb', memoryOf(pids, 'VmRSS'))
  if (pids.length > 1) report('memory_at_rest_pss_mb', memoryOf(pids, 'Pss'))
  const crowd = await gatherCrowd(url)
  await measureRates(crowd, seconds, report)
  const signIns = repeatFor(
    crowd.devices.slice(0, 4).map((device) => () => device.another()),
    seconds,
  )
  report('poll_p99_during_sign_ins_ms', (await repeatFor(crowd.polls.slice(-1), seconds)).p99)
  await signIns
  const owner = await measureAccount(url, notes, report)
  await measureSlowLink(owner, report)
  if (fileMegabytes > 0) await measureFile(owner, fileMegabytes, report)
  if (pids.length > 0) report('memory_peak_mb', memoryOf(pids, 'VmHWM'))
}
