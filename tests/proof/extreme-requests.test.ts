import { existsSync, readFileSync } from 'node:fs'
import { ApiDescription, TestServer, aNote, currentShape, recordedParts } from '@notewarden/testing'
import { FUZZ_ROUNDS } from '@notewarden/testing/dist/fuzz/settings'
import { exchange, routeLoads } from '@notewarden/testing/dist/neighbours'

const MB = 1_000_000
const CAP_KIB = (512 * MB) / 1024
/** Beside what it repeats of its request. The largest lists what the earlier bodies have stored. */
const ANSWER_BYTES = 2 * MB
const BYTES_PER_ENTRY = 500

// The cap is Linux's. Every shape reads a body in the same way, so a short run takes one.
const isLeftOut = !existsSync('/proc/self/status') || (currentShape().name !== 'sqlite' && FUZZ_ROUNDS === 1)

;(isLeftOut ? it.skip : it)(
  'answers the widest, deepest and longest bodies of every route, in 512 MB',
  async () => {
    const server = new TestServer()
    server.launcher = ['sh', '-c', `ulimit -d ${CAP_KIB} && exec "$@"`, 'capped']
    await server.start({ MAX_LOGIN_ATTEMPTS: '100000', BLOGS: 'true' })
    const api = await ApiDescription.of(server)
    const faults = []
    const statuses = new Map()

    for await (const { route, name, isTooMuch, wire } of routeLoads(server)) {
      const { status, bytes, beginning } = await exchange(server.url, wire).catch((cause) => {
        throw new Error(`No answer to ${route}, ${name}. The log ends:\n${server.log().slice(-2000)}`, { cause })
      })
      const entries = api.operation(route)['x-body-limits']?.entries ?? 0
      const mayRepeat = /^(items|encrypted_message):/.test(name)
      const allowed = ANSWER_BYTES + (mayRepeat ? wire.body.length + entries * BYTES_PER_ENTRY : 0)
      const namesLimit = [400, 413].includes(status) && /(more|larger) than.* \d+/.test(beginning)
      if (status >= 500 || bytes > allowed || (isTooMuch && !namesLimit))
        faults.push({ route, name, status, bytes, beginning })
      statuses.set(`${route}, ${name}`, status)
    }

    expect(faults).toEqual([])
    const tried = new Set([...statuses.keys()].map((key) => key.split(', ')[0]))
    expect([...tried].sort()).toEqual(api.operations.map(({ name }) => name).sort())
    // Bodies that were all turned away at the door would prove nothing.
    const mustPass =
      /^POST \/v1\/(items|messages|share-links)\b.*(valid entries|fill it|unknown|white space|largest copy)/
    expect(
      [...statuses].filter(([key, status]) => mustPass.test(key) && !/invalid/.test(key) && status !== 200),
    ).toEqual([])

    await (await server.register()).save(aNote())
    expect(recordedParts(server.dataDir).filter(({ restarts }) => restarts > 0)).toEqual([])
    expect(readFileSync(`/proc/${server.pid}/limits`, 'utf8')).toMatch(/Max data size +512000000 /)
  },
  600_000,
)
