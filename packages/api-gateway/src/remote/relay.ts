// Dozens of downloads that fill their readers' buffers at once would make each turn of the event loop a long one.
import type { Readable, Writable } from 'node:stream'
import { countStreamed } from '@notewarden/platform'

const SHORT_ANSWER_BYTES = 100_000
const LONG_ANSWERS_PER_TURN = 4

// There is one event loop, so this state is the process's.
const waiting: Readable[] = []
let longAnswers = 0

function resumeSome(): void {
  for (const answer of waiting.splice(0, LONG_ANSWERS_PER_TURN)) answer.resume()
  if (waiting.length > 0) setImmediate(resumeSome)
}

/** As `pipe`, without the end. While there are many long answers, each turn lets a few of them go on. */
export function relay(answer: Readable, response: Writable): void {
  let bytes = 0
  const mustTakeTurns = (): boolean => bytes > SHORT_ANSWER_BYTES && longAnswers > LONG_ANSWERS_PER_TURN

  function goOn(): void {
    if (!mustTakeTurns()) answer.resume()
    else if (waiting.push(answer) === 1) setImmediate(resumeSome)
  }

  answer.on('data', (piece: Buffer) => {
    if (bytes <= SHORT_ANSWER_BYTES && bytes + piece.length > SHORT_ANSWER_BYTES) {
      longAnswers++
      answer.once('close', () => (longAnswers -= 1))
    }
    bytes += piece.length
    if (bytes > SHORT_ANSWER_BYTES) countStreamed(piece)
    const hasRoom = response.write(piece)
    if (hasRoom && !mustTakeTurns()) return
    answer.pause()
    if (hasRoom) goOn()
    else response.once('drain', goOn)
  })
}
