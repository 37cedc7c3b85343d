import { join } from 'node:path'
import { BadRequest, Lane, errorCode } from '@notewarden/platform'
import { Piscina } from 'piscina'
import type { Draft, Rendered, Rendering } from './draft'

const DEADLINE_SECONDS = 20
const MAX_HEAP_MEGABYTES = 128
const IDLE_MILLISECONDS = 3000

/** Accounts take turns here, and the deadline begins with the turn. */
const oneAtATime = new Lane(1)
const thread = new Piscina<Draft, Rendering>({
  filename: join(__dirname, 'post-html.js'),
  name: 'toPostHtml',
  minThreads: 0,
  maxThreads: 1,
  idleTimeout: IDLE_MILLISECONDS,
  resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
})

async function renderInThread(draft: Draft): Promise<Rendering> {
  const signal = AbortSignal.timeout(DEADLINE_SECONDS * 1000)
  try {
    return await thread.run(draft, { signal })
  } catch (error) {
    if (!signal.aborted && errorCode(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error
    return {
      refusal: `This note takes more than ${DEADLINE_SECONDS} seconds or ${MAX_HEAP_MEGABYTES} MB to lay out. Publish it in parts.`,
    }
  }
}

/** In a thread, where a text that is hard to parse delays no sync, and the parser's memory is given back afterwards. */
export async function render(userUuid: string, draft: Draft): Promise<Rendered> {
  await oneAtATime.enter(userUuid)
  const rendering = await renderInThread(draft).finally(() => oneAtATime.leave())
  if ('refusal' in rendering) throw new BadRequest(rendering.refusal)
  return rendering
}
