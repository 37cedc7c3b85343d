import { useServer } from '@notewarden/testing'
import { fuzzRuns } from '@notewarden/testing/dist/fuzz/settings'
import fc from 'fast-check'
import { Api, Notebook, keepInMemory, randomHex, ready } from '..'

const server = useServer()
beforeAll(() => ready)

const FIRST_TEXT = 'aa ab ac\nba bb bc\n\nca cb cc\nda db dc'
const wordsIn = (text) => text.match(/\w+/g) ?? []
const notesOf = (notebook) =>
  notebook.list('Note').sort((a, b) => a.createdAt - b.createdAt || a.uuid.localeCompare(b.uuid))

/** Each gets the text's words and gaps, a place among them, and a word that nobody has typed yet. */
const EDITS = {
  'add a word': (parts, at, word) => parts.with(at, `${parts[at]} ${word}`),
  'add a line': (parts, at, word) => parts.with(at, `${parts[at]}\n${word}`),
  'add a last line': (parts, _at, word) => [...parts, `\n${word}`],
  'replace a word': (parts, at, word) => parts.with(at, word),
  'delete a word': (parts, at) => parts.toSpliced(at, 2),
  'delete a passage': (parts, at) => parts.toSpliced(at, 8),
}

const aStep = fc.record({
  device: fc.nat(2),
  edit: fc.constantFrom(...Object.keys(EDITS), ...Object.keys(EDITS), 'delete the note'),
  note: fc.oneof(fc.constant(0), fc.nat(5)),
  place: fc.nat(100),
  // The editor shows a text from before the last sync.
  isStale: fc.boolean(),
  network: fc.constantFrom('works', 'works', 'works', 'is down', 'is down', 'loses the answer', 'breaks off'),
})

function unreliable(api, network) {
  let calls = 0
  return {
    async call(...args) {
      calls++
      if (network === 'is down' || (network === 'breaks off' && calls > 1)) throw new TypeError('offline')
      const answer = await api.call(...args)
      if (network === 'loses the answer') throw new TypeError('offline')
      return answer
    },
  }
}

async function play(steps) {
  const api = new Api(server.url, keepInMemory({ access_token: (await server.register()).token }))
  const rootKey = { version: '004', key: randomHex(32), keyParams: {} }
  const devices = await Promise.all([0, 1, 2].map(() => Notebook.open([rootKey])))
  await devices[0].create('Note', { title: '', text: FIRST_TEXT })
  for (const device of devices) await device.sync(api)
  const typed = new Set(wordsIn(FIRST_TEXT))
  const deleted = new Set()
  const shownBefore = devices.map(notesOf)

  for (const [index, { device, edit, note: choice, place, isStale, network }] of steps.entries()) {
    const notebook = devices[device]
    const notes = isStale && edit in EDITS ? shownBefore[device] : notesOf(notebook)
    const note = notes[choice % notes.length]
    if (note !== undefined) {
      const parts = note.content.text.split(/(\s+)/)
      const text = EDITS[edit]?.(parts, (2 * place) % (parts.length + 1), `w${1000 + index}`).join('') ?? ''
      for (const word of wordsIn(text)) typed.add(word)
      for (const word of wordsIn(note.content.text)) if (!wordsIn(text).includes(word)) deleted.add(word)
      if (edit in EDITS) await notebook.update(note.uuid, (content) => ({ ...content, text }), note.content)
      else await notebook.remove(note.uuid)
    }
    shownBefore[device] = notesOf(notebook)
    await notebook.sync(unreliable(api, network)).catch((error) => expect(error.message).toBe('offline'))
  }

  for (const device of [...devices, ...devices, ...devices]) await device.sync(api)
  const [ending, ...others] = devices.map((device) => notesOf(device).map(({ uuid, content }) => [uuid, content.text]))
  expect(others).toEqual([ending, ending])
  expect(devices.flatMap((device) => device.unsynced())).toEqual([])
  const left = new Set(ending.flatMap(([, text]) => wordsIn(text)))
  expect([...typed].filter((word) => !left.has(word) && !deleted.has(word))).toEqual([])
  expect([...left].filter((word) => !typed.has(word))).toEqual([])
}

it('ends with three devices equal, and with every word that nobody who saw it has deleted', async () => {
  await fc.assert(fc.asyncProperty(fc.array(aStep, { minLength: 10, maxLength: 30, size: 'max' }), play), fuzzRuns(15))
}, 600_000)
