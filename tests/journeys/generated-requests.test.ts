import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { ApiDescription, currentShape, useServer } from '@notewarden/testing'
import { FUZZ_ROUNDS, FUZZ_SEED, prepareRow, requestsFor, rowsOf, toWire } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'

const IS_LONG = FUZZ_ROUNDS > 1
const REQUESTS_PER_ROUND = 12

const agent = new Agent({ keepAlive: true })
afterAll(() => agent.destroy())

async function exchange(server, { method, path, headers, body }) {
  const length = { 'content-length': Buffer.byteLength(body) }
  const options = { agent, method, path, headers: { ...headers, ...length }, signal: AbortSignal.timeout(30_000) }
  try {
    const [response] = await once(request(server.url, options).end(Buffer.from(body)), 'response')
    return { status: response.statusCode, answer: await text(response) }
  } catch (error) {
    // Node answers headers that are too long with a 431 and closes at once.
    const isOversized = JSON.stringify([path, headers]).length > 16_000
    return { status: isOversized ? 431 : 'no answer', answer: error.message }
  }
}

// The services shape runs on MariaDB too, so a short run leaves this one out.
const describeHere = currentShape().name === 'mysql' && !IS_LONG ? describe.skip : describe

describeHere('requests generated from the description of the API', () => {
  const server = useServer({ REVISIONS_FREQUENCY: '0', MAX_LOGIN_ATTEMPTS: '100000', BLOGS: 'true' })

  it(
    'all get an answer, and none gets a 5xx',
    async () => {
      const { operations } = await ApiDescription.of(server)
      const rows = rowsOf(operations)
      const faults = []
      const served = new Set()
      let scene, draft

      for (const [index, row] of rows.entries()) {
        const { operation } = row
        for (let round = 0; round < FUZZ_ROUNDS; round++) {
          ;({ scene, draft } = await prepareRow(server, IS_LONG && round % 10 === 0 ? undefined : scene, row))
          const known = [...Object.values(draft.params), scene.invitee.userUuid, scene.invitee.email, scene.fileId]
          const seed = FUZZ_SEED * 1_000_003 + round * rows.length + index
          const runs = { seed, numRuns: REQUESTS_PER_ROUND, unbiased: true }
          const wires = [...fc.sample(requestsFor(operation, draft, known), runs), toWire(operation, draft)]
          for (const wire of wires) {
            const { status, answer } = await exchange(server, wire)
            if (status < 300) served.add(operation.name)
            if (!(status < 500)) faults.push({ status, answer, sent: JSON.stringify(wire).slice(0, 1500) })
          }
        }
      }

      const logged = server.log().match(/.*A request failed.*(\n.*){0,3}/g) ?? []
      expect({ faults: faults.slice(0, 20), logged: logged.slice(0, 20) }).toEqual({ faults: [], logged: [] })
      // Requests that were all turned away at the door would prove nothing.
      expect(served.size / operations.length).toBeGreaterThan(0.7)
    },
    120_000 * FUZZ_ROUNDS,
  )
})
